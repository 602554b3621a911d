// A doubly linked list whose nodes are fields of its elements.
package container_intrusive_list

List     :: struct {head, tail: ^Node}
Node     :: struct {prev, next: ^Node}
Iterator :: struct($T: typeid) {curr: ^Node, offset: uintptr}

// Makes two nodes neighbours. nil stands for an end of the list.
@(private)
join :: proc "contextless" (list: ^List, left, right: ^Node) {
	(&left.next if left != nil else &list.head)^ = right
	(&right.prev if right != nil else &list.tail)^ = left
}

push_front :: proc "contextless" (list: ^List, node: ^Node) { join(list, node, list.head); join(list, nil, node) }
push_back  :: proc "contextless" (list: ^List, node: ^Node) { join(list, list.tail, node); join(list, node, nil) }
remove     :: proc "contextless" (list: ^List, node: ^Node) { if node != nil { join(list, node.prev, node.next) } }
pop_front  :: proc "contextless" (list: ^List) -> ^Node     { defer remove(list, list.head); return list.head }
pop_back   :: proc "contextless" (list: ^List) -> ^Node     { defer remove(list, list.tail); return list.tail }
is_empty   :: proc "contextless" (list: ^List) -> bool      { return list.head == nil }

iterator_from_node :: proc "contextless" (node: ^Node, $T: typeid, $field_name: string) -> Iterator(T) { return {node, offset_of_by_string(T, field_name)} }
iterator_head      :: proc "contextless" (list: List, $T: typeid, $field_name: string) -> Iterator(T)  { return iterator_from_node(list.head, T, field_name) }
iterator_tail      :: proc "contextless" (list: List, $T: typeid, $field_name: string) -> Iterator(T)  { return iterator_from_node(list.tail, T, field_name) }

iterate_next :: proc "contextless" (it: ^Iterator($T)) -> (ptr: ^T, ok: bool) {
	(it.curr != nil) or_return
	defer it.curr = it.curr.next
	return (^T)(uintptr(it.curr) - it.offset), true
}

iterate_prev :: proc "contextless" (it: ^Iterator($T)) -> (ptr: ^T, ok: bool) {
	(it.curr != nil) or_return
	defer it.curr = it.curr.prev
	return (^T)(uintptr(it.curr) - it.offset), true
}
