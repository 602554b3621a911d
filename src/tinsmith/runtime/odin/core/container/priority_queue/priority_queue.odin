// A binary heap, which gives its least element first.
package container_priority_queue

import "base:builtin"
import "base:runtime"

Priority_Queue :: struct($T: typeid) {queue: [dynamic]T, less: proc(a, b: T) -> bool, swap: proc(q: []T, i, j: int)}

DEFAULT_CAPACITY :: 16

default_swap_proc :: proc($T: typeid) -> proc(q: []T, i, j: int) {
	return proc(q: []T, i, j: int) { q[i], q[j] = q[j], q[i] }
}

init :: proc(pq: ^$Q/Priority_Queue($T), less: proc(a, b: T) -> bool, swap: proc(q: []T, i, j: int), capacity := DEFAULT_CAPACITY, allocator := context.allocator) -> (err: runtime.Allocator_Error) {
	pq^ = {make([dynamic]T, 0, capacity, allocator) or_return, less, swap}
	return
}

destroy :: proc(pq: ^$Q/Priority_Queue($T))       { delete(pq.queue) }
clear   :: proc(pq: ^$Q/Priority_Queue($T))       { builtin.clear(&pq.queue) }
len     :: proc(pq: $Q/Priority_Queue($T)) -> int { return builtin.len(pq.queue) }
cap     :: proc(pq: $Q/Priority_Queue($T)) -> int { return builtin.cap(pq.queue) }

reserve :: proc(pq: ^$Q/Priority_Queue($T), capacity: int) -> (err: runtime.Allocator_Error) { return builtin.reserve(&pq.queue, capacity) }

// Restores the order after element `i` has changed.
fix :: proc(pq: ^$Q/Priority_Queue($T), i: int) {
	q, at := pq.queue[:], i
	for ; at > 0 && pq.less(q[at], q[(at - 1) / 2]); at = (at - 1) / 2 {
		pq.swap(q, at, (at - 1) / 2)
	}
	for child := 2 * at + 1; child < builtin.len(q); at, child = child, 2 * child + 1 {
		child += int(child + 1 < builtin.len(q) && pq.less(q[child + 1], q[child]))
		pq.less(q[child], q[at]) or_break
		pq.swap(q, at, child)
	}
}

push :: proc(pq: ^$Q/Priority_Queue($T), value: T) -> (err: runtime.Allocator_Error) {
	append(&pq.queue, value) or_return
	fix(pq, len(pq^) - 1)
	return
}

remove :: proc(pq: ^$Q/Priority_Queue($T), i: int) -> (value: T, ok: bool) {
	(0 <= i && i < len(pq^)) or_return
	pq.swap(pq.queue[:], i, len(pq^) - 1)
	value = builtin.pop(&pq.queue)
	if i < len(pq^) {
		fix(pq, i)
	}
	return value, true
}

pop       :: proc(pq: ^$Q/Priority_Queue($T), loc := #caller_location) -> (value: T) { assert(len(pq^) > 0, loc = loc); value, _ = remove(pq, 0); return }
peek      :: proc(pq: $Q/Priority_Queue($T), loc := #caller_location) -> (res: T)    { assert(len(pq) > 0, loc = loc); return pq.queue[0] }
pop_safe  :: proc(pq: ^$Q/Priority_Queue($T)) -> (value: T, ok: bool) { return remove(pq, 0) }
peek_safe :: proc(pq: $Q/Priority_Queue($T)) -> (res: T, ok: bool)    { (len(pq) > 0) or_return; return pq.queue[0], true }
