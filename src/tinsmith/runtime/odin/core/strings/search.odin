// Working with UTF-8 strings. Indices count bytes, and -1 means that nothing was found.
package strings

import "base:runtime"
import "core:unicode"
import "core:unicode/utf8"

compare    :: runtime.string_cmp
rune_count :: utf8.rune_count_in_string

has_prefix :: proc "contextless" (s, prefix: string) -> (result: bool) { return len(s) >= len(prefix) && s[:len(prefix)] == prefix }
has_suffix :: proc "contextless" (s, suffix: string) -> (result: bool) { return len(s) >= len(suffix) && s[len(s) - len(suffix):] == suffix }
starts_with :: has_prefix
ends_with   :: has_suffix

contains       :: proc(s, substr: string) -> (res: bool)     { return index(s, substr) >= 0 }
contains_any   :: proc(s, chars: string) -> (res: bool)      { return index_any(s, chars) >= 0 }
contains_rune  :: proc(s: string, r: rune) -> (result: bool) { return index_rune(s, r) >= 0 }
contains_space :: proc(s: string) -> (res: bool)             { return index_proc(s, is_space) >= 0 }

is_ascii_space :: proc(r: rune) -> (res: bool) { return r == ' ' || '\t' <= r && r <= '\r' }
is_null        :: proc(r: rune) -> (res: bool) { return r == 0 }

is_space :: proc(r: rune) -> (res: bool) {
	switch r {
	case '\t'..='\r', ' ', 0x85, 0xa0, 0x1680, 0x2000..=0x200a, 0x2028, 0x2029, 0x202f, 0x205f, 0x3000: return true
	}
	return false
}

index_byte :: proc "contextless" (s: string, c: byte) -> (res: int) {
	for b, i in transmute([]byte)s {
		if b == c {
			return i
		}
	}
	return -1
}

last_index_byte :: proc "contextless" (s: string, c: byte) -> (res: int) {
	#reverse for b, i in transmute([]byte)s {
		if b == c {
			return i
		}
	}
	return -1
}

index_rune :: proc(s: string, r: rune) -> (res: int) {
	for c, i in s {
		if c == r {
			return i
		}
	}
	return -1
}

index :: proc "contextless" (s, substr: string) -> (res: int) #no_bounds_check {
	for i in 0..=len(s) - len(substr) {
		if len(substr) == 0 || s[i] == substr[0] && s[i:i + len(substr)] == substr {
			return i
		}
	}
	return -1
}

last_index :: proc "contextless" (s, substr: string) -> (res: int) {
	for res = len(s) - len(substr); res >= 0 && !has_prefix(s[res:], substr); {
		res -= 1
	}
	return max(res, -1)
}

// The earliest of the substrings, and its length.
index_multi :: proc(s: string, substrs: []string) -> (idx, width: int) {
	for i in 0..<len(s) {
		for substr in substrs {
			if substr == "" {
				return -1, 0
			} else if has_prefix(s[i:], substr) {
				return i, len(substr)
			}
		}
	}
	return -1, 0
}

index_proc_with_state :: proc(s: string, p: proc(rawptr, rune) -> bool, state: rawptr, truth := true) -> (res: int) {
	for r, i in s {
		if p(state, r) == truth {
			return i
		}
	}
	return -1
}

last_index_proc_with_state :: proc(s: string, p: proc(rawptr, rune) -> bool, state: rawptr, truth := true) -> (res: int) {
	#reverse for r, i in s {
		if p(state, r) == truth {
			return i
		}
	}
	return -1
}

// Two ways to make a test with state: of one without, and of a pointer to a string.
@(private)
passes       :: proc(state: rawptr, r: rune) -> bool        { return (proc(rune) -> bool)(state)(r) }
is_in_cutset :: proc(state: rawptr, r: rune) -> (res: bool) { return contains_rune((^string)(state)^, r) }

index_proc      :: proc(s: string, p: proc(rune) -> bool, truth := true) -> (res: int) { return index_proc_with_state(s, passes, rawptr(p), truth) }
last_index_proc :: proc(s: string, p: proc(rune) -> bool, truth := true) -> (res: int) { return last_index_proc_with_state(s, passes, rawptr(p), truth) }
index_any       :: proc(s, chars: string) -> (res: int) { chars := chars; return index_proc_with_state(s, is_in_cutset, &chars) }
last_index_any  :: proc(s, chars: string) -> (res: int) { chars := chars; return last_index_proc_with_state(s, is_in_cutset, &chars) }

// Occurrences that do not overlap. The empty string occurs around every rune.
count :: proc(s, substr: string) -> (res: int) {
	if substr == "" {
		return rune_count(s) + 1
	}
	rest := s
	for at := index(rest, substr); at >= 0; at = index(rest, substr) {
		rest = rest[at + len(substr):]
		res += 1
	}
	return
}

// Equality that ignores case.
equal_fold :: proc(u, v: string) -> (res: bool) {
	rest := v
	for a in u {
		b, size := utf8.decode_rune_in_string(rest)
		if size == 0 || a != b && unicode.to_lower(unicode.to_upper(a)) != unicode.to_lower(unicode.to_upper(b)) {
			return false
		}
		rest = rest[size:]
	}
	return rest == ""
}

// The length of what both start with, in bytes of whole runes.
prefix_length :: proc "contextless" (a, b: string) -> (n: int) {
	n = runtime.memory_prefix_length(raw_data(a), raw_data(b), min(len(a), len(b)))
	for n > 0 && (n < len(a) && !utf8.rune_start(a[n]) || n < len(b) && !utf8.rune_start(b[n])) {
		n -= 1
	}
	return
}

common_prefix :: proc(a, b: string) -> string { return a[:prefix_length(a, b)] }

trim_left_proc_with_state :: proc(s: string, p: proc(rawptr, rune) -> bool, state: rawptr) -> (res: string) {
	start := index_proc_with_state(s, p, state, false)
	return s[start:] if start >= 0 else ""
}

trim_right_proc_with_state :: proc(s: string, p: proc(rawptr, rune) -> bool, state: rawptr) -> (res: string) {
	for res = s; res != ""; {
		r, size := utf8.decode_last_rune_in_string(res)
		p(state, r) or_break
		res = res[:len(res) - size]
	}
	return
}

trim_left_proc   :: proc(s: string, p: proc(rune) -> bool) -> (res: string) { return trim_left_proc_with_state(s, passes, rawptr(p)) }
trim_right_proc  :: proc(s: string, p: proc(rune) -> bool) -> (res: string) { return trim_right_proc_with_state(s, passes, rawptr(p)) }
trim_left        :: proc(s, cutset: string) -> (res: string) { cutset := cutset; return trim_left_proc_with_state(s, is_in_cutset, &cutset) }
trim_right       :: proc(s, cutset: string) -> (res: string) { cutset := cutset; return trim_right_proc_with_state(s, is_in_cutset, &cutset) }
trim             :: proc(s, cutset: string) -> (res: string) { return trim_right(trim_left(s, cutset), cutset) }
trim_left_space  :: proc(s: string) -> (res: string) { return trim_left_proc(s, is_space) }
trim_right_space :: proc(s: string) -> (res: string) { return trim_right_proc(s, is_space) }
trim_space       :: proc(s: string) -> (res: string) { return trim_right_space(trim_left_space(s)) }
trim_left_null   :: proc(s: string) -> (res: string) { return trim_left_proc(s, is_null) }
trim_right_null  :: proc(s: string) -> (res: string) { return trim_right_proc(s, is_null) }
trim_null        :: proc(s: string) -> (res: string) { return trim_right_null(trim_left_null(s)) }
trim_prefix      :: proc(s, prefix: string) -> (res: string) { return s[len(prefix):] if has_prefix(s, prefix) else s }
trim_suffix      :: proc(s, suffix: string) -> (res: string) { return s[:len(s) - len(suffix)] if has_suffix(s, suffix) else s }

truncate_to_byte :: proc "contextless" (str: string, b: byte) -> (res: string) { end := index_byte(str, b); return str[:end] if end >= 0 else str }
truncate_to_rune :: proc(str: string, r: rune) -> (res: string)                { end := index_rune(str, r); return str[:end] if end >= 0 else str }

string_from_ptr                 :: proc(ptr: ^byte, len: int) -> (res: string)                  { return string(([^]byte)(ptr)[:len]) }
string_from_null_terminated_ptr :: proc "contextless" (ptr: [^]byte, len: int) -> (res: string) { return truncate_to_byte(string(ptr[:len]), 0) }
unsafe_string_to_cstring        :: proc(str: string) -> (res: cstring)                          { return cstring(raw_data(str)) }

// The part from a rune's index on.
substring_from :: proc(s: string, rune_start: int) -> (sub: string, ok: bool) {
	if start := utf8.rune_offset(s, rune_start); start >= 0 {
		return s[start:], true
	}
	return "", rune_start == rune_count(s)
}

substring_to :: proc(s: string, rune_end: int) -> (sub: string, ok: bool) {
	rest, found := substring_from(s, rune_end)
	return s[:len(s) - len(rest)] if rune_end >= 0 else "", found
}

substring :: proc(s: string, rune_start, rune_end: int) -> (sub: string, ok: bool) {
	return substring_to(substring_from(s, rune_start) or_return, rune_end - rune_start)
}

// As many runes as there are of `rune_length`, which is all the rest if it is not positive.
cut :: proc(s: string, rune_offset := 0, rune_length := 0) -> (res: string) {
	res, _ = substring_from(s, max(rune_offset, 0))
	if rune_length > 0 {
		res, _ = substring_to(res, rune_length)
	}
	return
}

partition :: proc(str, sep: string) -> (head, match, tail: string) {
	at := index(str, sep)
	if at < 0 {
		return str, "", ""
	}
	return str[:at], str[at:][:len(sep)], str[at + len(sep):]
}

// The fewest insertions, deletions and replacements of runes that turn one into the other.
levenshtein_distance :: proc(a, b: string, allocator := context.allocator, loc := #caller_location) -> (res: int, err: runtime.Allocator_Error) #optional_allocator_error {
	costs := make([]int, rune_count(b) + 1, allocator, loc) or_return
	defer delete(costs, allocator, loc)
	for &cost, i in costs {
		cost = i
	}
	for x in a {
		diagonal, j := costs[0], 1
		costs[0] += 1
		for y in b {
			diagonal, costs[j] = costs[j], min(costs[j] + 1, costs[j - 1] + 1, diagonal + int(x != y))
			j += 1
		}
	}
	return costs[len(costs) - 1], nil
}

Ascii_Set :: distinct [8]u32

ascii_set_make :: proc(chars: string) -> (as: Ascii_Set, ok: bool) {
	for c in transmute([]byte)chars {
		(c < 128) or_return
		as[c / 32] |= 1 << (c % 32)
	}
	return as, true
}

ascii_set_contains :: proc(as: Ascii_Set, c: byte) -> (res: bool) { return as[c / 32] >> (c % 32) & 1 != 0 }
