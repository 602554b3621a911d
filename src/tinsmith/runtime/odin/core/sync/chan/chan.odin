// Channels, which carry values from thread to thread.
package sync_chan

import "base:runtime"
import "core:sync"

Direction :: enum {Send = -1, Both = 0, Recv = +1}

Chan :: struct($T: typeid, $D: Direction = Direction.Both) {#subtype impl: ^Raw_Chan `fmt:"-"`}

// A ring of values. An unbuffered channel has one slot, and a sender waits until its value is taken.
Raw_Chan :: struct {
	allocator: runtime.Allocator,
	mutex: sync.Mutex,
	changed: sync.Cond,
	slots: rawptr,
	capacity, receivers: int,
	sent, received: u64,
	closed: bool,
}

create_buffered :: proc($C: typeid/Chan($T), #any_int cap: int, allocator: runtime.Allocator) -> (c: C, err: runtime.Allocator_Error) {
	slots := make([]T, max(cap, 1), allocator) or_return
	return {new_clone(Raw_Chan{allocator = allocator, slots = raw_data(slots), capacity = cap}, allocator) or_return}, nil
}

create_unbuffered :: proc($C: typeid/Chan($T), allocator: runtime.Allocator) -> (c: C, err: runtime.Allocator_Error) { return create_buffered(C, 0, allocator) }

create :: proc{create_unbuffered, create_buffered}

destroy :: proc(c: ^Raw_Chan) -> (err: runtime.Allocator_Error) {
	if c != nil {
		free(c.slots, c.allocator) or_return
		free(c, c.allocator) or_return
	}
	return
}

as_send :: proc "contextless" (c: $C/Chan($T, $D)) -> (s: Chan(T, .Send)) where C.D <= .Both { return {c.impl} }
as_recv :: proc "contextless" (c: $C/Chan($T, $D)) -> (r: Chan(T, .Recv)) where C.D >= .Both { return {c.impl} }

@(private)
put :: proc "contextless" (c: ^Raw_Chan, data: $T, waits: bool) -> bool {
	sync.guard(&c.mutex)
	room := u64(max(c.capacity, 1))
	for !c.closed && c.sent - c.received == room {
		waits or_return
		sync.wait(&c.changed, &c.mutex)
	}
	(!c.closed && (waits || c.capacity > 0 || c.receivers > 0)) or_return
	([^]T)(c.slots)[c.sent % room] = data
	c.sent += 1
	sync.broadcast(&c.changed)
	for mine := c.sent; waits && c.capacity == 0 && c.received < mine; sync.wait(&c.changed, &c.mutex) {
		if c.closed {
			c.sent -= 1
			return false
		}
	}
	return true
}

@(private)
take :: proc "contextless" (c: ^Raw_Chan, $T: typeid, waits: bool) -> (data: T, ok: bool) {
	sync.guard(&c.mutex)
	for c.sent == c.received {
		(waits && !c.closed) or_return
		c.receivers += 1
		sync.wait(&c.changed, &c.mutex)
		c.receivers -= 1
	}
	data = ([^]T)(c.slots)[c.received % u64(max(c.capacity, 1))]
	c.received += 1
	sync.broadcast(&c.changed)
	return data, true
}

send     :: proc "contextless" (c: $C/Chan($T, $D), data: T) -> (ok: bool) where C.D <= .Both { return put(c.impl, data, true) }
try_send :: proc "contextless" (c: $C/Chan($T, $D), data: T) -> (ok: bool) where C.D <= .Both { return put(c.impl, data, false) }
recv     :: proc "contextless" (c: $C/Chan($T, $D)) -> (data: T, ok: bool) where C.D >= .Both { return take(c.impl, T, true) }
try_recv :: proc "contextless" (c: $C/Chan($T, $D)) -> (data: T, ok: bool) where C.D >= .Both { return take(c.impl, T, false) }

close :: proc "contextless" (c: ^Raw_Chan) -> bool {
	sync.guard(&c.mutex)
	(!c.closed) or_return
	c.closed = true
	sync.broadcast(&c.changed)
	return true
}

is_closed   :: proc "contextless" (c: ^Raw_Chan) -> bool { sync.guard(&c.mutex); return c.closed }
is_buffered :: proc "contextless" (c: ^Raw_Chan) -> bool { return c.capacity > 0 }
cap         :: proc "contextless" (c: ^Raw_Chan) -> int  { return c.capacity }
len         :: proc "contextless" (c: ^Raw_Chan) -> int  { sync.guard(&c.mutex); return min(int(c.sent - c.received), c.capacity) }
