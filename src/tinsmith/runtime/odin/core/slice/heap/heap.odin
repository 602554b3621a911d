// A slice as a binary heap, whose first element is its greatest.
package heap

@(private)
sink :: proc(data: []$T, start: int, less: proc(a, b: T) -> bool) {
	for at, child := start, 2 * start + 1; child < len(data); at, child = child, 2 * child + 1 {
		child += int(child + 1 < len(data) && less(data[child], data[child + 1]))
		less(data[at], data[child]) or_break
		data[at], data[child] = data[child], data[at]
	}
}

make :: proc(data: []$T, less: proc(a, b: T) -> bool) {
	for i := len(data) / 2 - 1; i >= 0; i -= 1 {
		sink(data, i, less)
	}
}

// Takes the last element into the heap before it.
push :: proc(data: []$T, less: proc(a, b: T) -> bool) {
	for at := len(data) - 1; at > 0 && less(data[(at - 1) / 2], data[at]); at = (at - 1) / 2 {
		data[at], data[(at - 1) / 2] = data[(at - 1) / 2], data[at]
	}
}

// Moves the greatest element to the end, and leaves a heap before it.
pop :: proc(data: []$T, less: proc(a, b: T) -> bool) {
	if last := len(data) - 1; last > 0 {
		data[0], data[last] = data[last], data[0]
		sink(data[:last], 0, less)
	}
}

sort :: proc(data: []$T, less: proc(a, b: T) -> bool) {
	for count := len(data); count > 1; count -= 1 {
		pop(data[:count], less)
	}
}

is_heap_until :: proc(data: []$T, less: proc(a, b: T) -> bool) -> (count: int) {
	for count < len(data) && (count == 0 || !less(data[(count - 1) / 2], data[count])) {
		count += 1
	}
	return
}

is_heap :: proc(data: []$T, less: proc(a, b: T) -> bool) -> bool { return is_heap_until(data, less) == len(data) }
