// Odin's older sorting procedures, over core:slice.
package sort

import "core:slice"

quick_sort :: proc(array: $A/[]$T) { slice.sort(array) }

quick_sort_proc :: proc(array: $A/[]$T, f: proc(T, T) -> int) {
	less :: proc(a, b: T, f: rawptr) -> bool { return (proc(T, T) -> int)(f)(a, b) < 0 }
	slice.sort_by_with_data(array, less, rawptr(f))
}

merge_sort :: quick_sort; merge_sort_proc :: quick_sort_proc
heap_sort :: quick_sort; heap_sort_proc :: quick_sort_proc
bubble_sort :: quick_sort; bubble_sort_proc :: quick_sort_proc

compare_ints :: proc(a, b: int) -> int { return int(slice.cmp(a, b)) }
compare_uints :: proc(a, b: uint) -> int { return int(slice.cmp(a, b)) }
compare_f32s :: proc(a, b: f32) -> int { return int(slice.cmp(a, b)) }
compare_f64s :: proc(a, b: f64) -> int { return int(slice.cmp(a, b)) }
compare_strings :: proc(a, b: string) -> int { return int(slice.cmp(a, b)) }

// A collection of any kind, known by these procedures.
Interface :: struct {
	len: proc(it: Interface) -> int,
	less: proc(it: Interface, i, j: int) -> bool,
	swap: proc(it: Interface, i, j: int),
	collection: rawptr,
}

// A heapsort, which is not stable.
sort :: proc(it: Interface) {
	sink :: proc(it: Interface, start, end: int) {
		for at, child := start, 2 * start + 1; child < end; at, child = child, 2 * child + 1 {
			child += int(child + 1 < end && it->less(child, child + 1))
			it->less(at, child) or_break
			it->swap(at, child)
		}
	}
	count := it->len()
	for i := count / 2 - 1; i >= 0; i -= 1 {
		sink(it, i, count)
	}
	for end := count - 1; end > 0; end -= 1 {
		it->swap(0, end)
		sink(it, 0, end)
	}
}

reverse_sort :: proc(it: Interface) {
	sort(it)
	for i, j := 0, it->len() - 1; i < j; i, j = i + 1, j - 1 {
		it->swap(i, j)
	}
}
