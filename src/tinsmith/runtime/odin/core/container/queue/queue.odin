// A double-ended queue in a ring that grows.
package container_queue

import "base:builtin"
import "base:runtime"

Queue :: struct($T: typeid) {data: [dynamic]T, len, offset: uint}

DEFAULT_CAPACITY :: 16

init :: proc(q: ^$Q/Queue($T), capacity := DEFAULT_CAPACITY, allocator := context.allocator, loc := #caller_location) -> (err: runtime.Allocator_Error) {
	q^ = {}
	q.data, err = make([dynamic]T, capacity, allocator, loc)
	return
}

// The queue cannot outgrow `backing`.
init_from_slice :: proc(q: ^$Q/Queue($T), backing: []T) -> bool {
	n := builtin.len(backing)
	q^ = {data = transmute([dynamic]T)runtime.Raw_Dynamic_Array{raw_data(backing), n, n, runtime.nil_allocator()}}
	return true
}

destroy :: proc(q: ^$Q/Queue($T))       { delete(q.data) }
clear   :: proc(q: ^$Q/Queue($T))       { q.len, q.offset = 0, 0 }
len     :: proc(q: $Q/Queue($T)) -> int { return int(q.len) }
cap     :: proc(q: $Q/Queue($T)) -> int { return builtin.len(q.data) }
space   :: proc(q: $Q/Queue($T)) -> int { return cap(q) - len(q) }

reserve :: proc(q: ^$Q/Queue($T), capacity: int, loc := #caller_location) -> runtime.Allocator_Error {
	if old := cap(q^); capacity > old {
		resize(&q.data, capacity, loc) or_return
		if int(q.offset + q.len) > old { // the part before the wrap moves to the new end
			copy(q.data[int(q.offset) + capacity - old:], q.data[q.offset:old])
			q.offset += uint(capacity - old)
		}
	}
	return nil
}

get_ptr :: proc(q: ^$Q/Queue($T), #any_int i: int, loc := #caller_location) -> ^T {
	runtime.bounds_check_error_loc(loc, i, int(q.len))
	return &q.data[(int(q.offset) + i) % builtin.len(q.data)]
}

get       :: proc(q: ^$Q/Queue($T), #any_int i: int, loc := #caller_location) -> T    { return get_ptr(q, i, loc)^ }
set       :: proc(q: ^$Q/Queue($T), #any_int i: int, val: T, loc := #caller_location) { get_ptr(q, i, loc)^ = val }
front     :: proc(q: ^$Q/Queue($T), loc := #caller_location) -> T  { return get(q, 0, loc) }
back      :: proc(q: ^$Q/Queue($T), loc := #caller_location) -> T  { return get(q, q.len - 1, loc) }
front_ptr :: proc(q: ^$Q/Queue($T), loc := #caller_location) -> ^T { return get_ptr(q, 0, loc) }
back_ptr  :: proc(q: ^$Q/Queue($T), loc := #caller_location) -> ^T { return get_ptr(q, q.len - 1, loc) }

push_back :: proc(q: ^$Q/Queue($T), elem: T, loc := #caller_location) -> (ok: bool, err: runtime.Allocator_Error) {
	item := elem
	if space(q^) == 0 {
		reserve(q, max(2 * cap(q^), 8), loc) or_return
	}
	q.len += 1
	back_ptr(q)^ = item
	return true, nil
}

push_front :: proc(q: ^$Q/Queue($T), elem: T, loc := #caller_location) -> (ok: bool, err: runtime.Allocator_Error) {
	push_back(q, elem, loc) or_return
	item := back(q)
	q.offset = uint((int(q.offset) - 1) %% cap(q^))
	front_ptr(q)^ = item
	return true, nil
}

push_back_elems :: proc(q: ^$Q/Queue($T), elems: ..T, loc := #caller_location) -> (ok: bool, err: runtime.Allocator_Error) {
	for elem in elems {
		push_back(q, elem, loc) or_return
	}
	return true, nil
}

consume_back :: proc(q: ^$Q/Queue($T), n: int, loc := #caller_location) {
	assert(n <= int(q.len), loc = loc)
	q.len -= uint(n)
}

consume_front :: proc(q: ^$Q/Queue($T), n: int, loc := #caller_location) {
	consume_back(q, n, loc)
	q.offset = (q.offset + uint(n)) % uint(max(cap(q^), 1))
}

pop_back       :: proc(q: ^$Q/Queue($T), loc := #caller_location) -> (elem: T) { elem = back(q, loc); q.len -= 1; return }
pop_front      :: proc(q: ^$Q/Queue($T), loc := #caller_location) -> (elem: T) { elem = front(q, loc); consume_front(q, 1); return }
pop_back_safe  :: proc(q: ^$Q/Queue($T)) -> (elem: T, ok: bool) { (q.len > 0) or_return; return pop_back(q), true }
pop_front_safe :: proc(q: ^$Q/Queue($T)) -> (elem: T, ok: bool) { (q.len > 0) or_return; return pop_front(q), true }

push    :: proc{push_back, push_back_elems}
append  :: push
append_elem  :: push_back
append_elems :: push_back_elems
enqueue :: push_back
dequeue :: pop_front
