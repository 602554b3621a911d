// Regular expressions. All the ways to match advance together, so time is linear in the text.
package regex

import "base:runtime"
import "core:unicode"

Regular_Expression :: struct {flags: Flags `fmt:"-"`, program: []Instruction `fmt:"-"`}
Capture            :: struct {pos: [][2]int, groups: []string}
Match_Iterator     :: struct {regex: Regular_Expression, capture: Capture, text: string, at, idx: int}

// Where each group starts and ends, or -1.
@(private) Marks  :: [2 * MAX_CAPTURE_GROUPS]int
@(private) Thread :: struct {pc: int, marks: Marks}

// `seen` has, for each instruction, one more than the position at which it was last reached.
@(private) Machine :: struct {using regex: Regular_Expression, text: string, seen: []int, waiting: [dynamic]Thread}

@(private)
is_in :: proc(item: Instruction, r: rune) -> bool {
	if item.kind == .Range {
		return item.a <= int(r) && int(r) <= item.b
	}
	class := 0
	switch r {
	case '0'..='9':                   class = item.a | ' ' if item.a | ' ' != 's' else 0
	case 'a'..='z', 'A'..='Z', '_':   class = 'w'
	case ' ', '\t', '\n', '\f', '\r': class = 's'
	}
	return (class == item.a | ' ') == (item.a >= 'a')
}

@(private)
holds :: proc(m: ^Machine, test, at: int) -> bool {
	before, after := rune(m.text[at - 1]) if at > 0 else -1, rune(m.text[at]) if at < len(m.text) else -1
	switch test {
	case '^': return before < 0 || .Multiline in m.flags && before == '\n'
	case '$': return after < 0 || .Multiline in m.flags && (after == '\n' || after == '\r')
	}
	return (is_in({.Shorthand, 'w', 0}, before) != is_in({.Shorthand, 'w', 0}, after)) == (test == 'b')
}

// Follows a thread to each instruction at which it has to wait for a character, best first.
@(private)
advance :: proc(m: ^Machine, thread: Thread, at: int) {
	for t := thread; m.seen[t.pc] != at + 1; {
		m.seen[t.pc] = at + 1
		#partial switch step := m.program[t.pc]; step.kind {
		case .Jump:  t.pc += step.a
		case .Split: advance(m, {t.pc + step.a, t.marks}, at); t.pc += step.b
		case .Save:  t.marks[step.a] = at; t.pc += 1
		case .Test:  t.pc += int(holds(m, step.a, at))
		case:        append(&m.waiting, t)
		}
	}
}

@(private)
search :: proc(regex: Regular_Expression, text: string, start: int) -> (marks: Marks, found: bool) {
	context.allocator = runtime.heap_allocator()
	m := Machine{regex = regex, text = text, seen = make([]int, len(regex.program))}
	running: [dynamic]Thread
	defer { delete(m.seen); delete(m.waiting); delete(running) }
	for at := start; at <= len(text) && len(m.seen) > 0 && (!found || len(m.waiting) > 0); {
		if !found {
			advance(&m, {0, -1}, at)
		}
		running, m.waiting = m.waiting, running
		clear(&m.waiting)
		r, size := rune(-1), 1
		if at < len(text) {
			r, size = decode(text[at:], m.flags)
		}
		at += size
		folds := .Case_Insensitive in m.flags && (r < 128 || .Unicode in m.flags)
		for t in running {
			set := m.program[t.pc]
			if set.kind == .Match {
				marks, found = t.marks, true
				break
			}
			is_member := false
			for item in m.program[t.pc + 1:][:set.a] {
				is_member ||= is_in(item, r) || folds && (is_in(item, unicode.to_lower(r)) || is_in(item, unicode.to_upper(r)))
			}
			if r >= 0 && is_member != (set.b != 0) {
				advance(&m, {t.pc + 1 + set.a, t.marks}, at)
			}
		}
	}
	return
}

// A group that took no part in the match is left out.
@(private)
fill :: proc(capture: Capture, flags: Flags, text: string, marks: Marks) -> (filled: Capture) {
	n := 0
	for span in transmute([MAX_CAPTURE_GROUPS][2]int)marks {
		(span[1] >= 0 && .No_Capture not_in flags) or_continue
		capture.pos[n], capture.groups[n] = span, text[span[0]:span[1]]
		n += 1
	}
	return {capture.pos[:n], capture.groups[:n]}
}

preallocate_capture :: proc(allocator := context.allocator) -> (result: Capture) {
	return {make([][2]int, MAX_CAPTURE_GROUPS, allocator), make([]string, MAX_CAPTURE_GROUPS, allocator)}
}

match_and_allocate_capture :: proc(regex: Regular_Expression, str: string, permanent_allocator := context.allocator, temporary_allocator := context.temp_allocator) -> (capture: Capture, success: bool) {
	marks := search(regex, str, 0) or_return
	return {} if .No_Capture in regex.flags else fill(preallocate_capture(permanent_allocator), regex.flags, str, marks), true
}

match_with_preallocated_capture :: proc(regex: Regular_Expression, str: string, capture: ^Capture, temporary_allocator := context.temp_allocator) -> (num_groups: int, success: bool) {
	return len(fill(capture^, regex.flags, str, search(regex, str, 0) or_return).groups), true
}

create_iterator :: proc(str, pattern: string, flags: Flags = {}, permanent_allocator := context.allocator, temporary_allocator := context.temp_allocator) -> (result: Match_Iterator, err: Error) {
	return {regex = create(pattern, flags, permanent_allocator) or_return, capture = preallocate_capture(permanent_allocator), text = str}, nil
}

// It ends with the text, or after an empty match.
match_iterator :: proc(it: ^Match_Iterator) -> (result: Capture, index: int, ok: bool) {
	marks := search(it.regex, it.text, it.at) or_return
	it.at = marks[1] if marks[0] < marks[1] && marks[1] < len(it.text) else max(int)
	it.idx += 1
	return fill(it.capture, it.regex.flags, it.text, marks), it.idx - 1, true
}

match :: proc{match_and_allocate_capture, match_with_preallocated_capture, match_iterator}

reset :: proc(it: ^Match_Iterator) { it.at, it.idx = 0, 0 }

destroy_regex    :: proc(regex: Regular_Expression, allocator := context.allocator) { delete(regex.program, allocator) }
destroy_capture  :: proc(capture: Capture, allocator := context.allocator)          { delete(capture.pos, allocator); delete(capture.groups, allocator) }
destroy_iterator :: proc(it: Match_Iterator, allocator := context.allocator)        { destroy(it.regex, allocator); destroy(it.capture, allocator) }
destroy :: proc{destroy_regex, destroy_capture, destroy_iterator}
