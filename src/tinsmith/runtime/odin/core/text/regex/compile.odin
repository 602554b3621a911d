// Translating a pattern into a program. Jumps are relative, so a repetition can copy its operand.
package regex

import "core:strconv"
import "core:strings"
import "core:unicode"
import "core:unicode/utf8"

MAX_CAPTURE_GROUPS :: 10

Flag  :: enum u8 {Multiline, Case_Insensitive, Ignore_Whitespace, Unicode, No_Capture, No_Optimization}
Flags :: bit_set[Flag; u8]

Parser_Error   :: enum {None, Expected_Token, Invalid_Repetition, Invalid_Token, Too_Many_Capture_Groups, Unexpected_EOF}
Compiler_Error :: enum {None, Program_Too_Big}
Error          :: union #shared_nil {Parser_Error, Compiler_Error}

// Set is followed by `a` Ranges, each from `a` to `b`. With `b` it is negated.
// Split goes on at both `a` and `b`, and prefers `a`. Test and Shorthand have the pattern's character in `a`.
@(private) Instruction :: struct {kind: enum {Set, Range, Shorthand, Split, Jump, Save, Test, Match}, a, b: int}

@(private) Compiler :: struct {rest: string, flags: Flags, code: [dynamic]Instruction, groups, depth: int}

@(private) MAX_PROGRAM_SIZE :: 32767

@(private)
accept :: proc(c: ^Compiler, text: string) -> bool {
	strings.has_prefix(c.rest, text) or_return
	c.rest = c.rest[len(text):]
	return true
}

// The next character, as a Range of one or a Shorthand.
@(private)
character :: proc(c: ^Compiler) -> (item: Instruction, err: Error) {
	escaped := accept(c, `\`)
	if c.rest == "" {
		return {}, .Unexpected_EOF
	}
	r, size := decode(c.rest, c.flags)
	c.rest = c.rest[size:]
	if escaped && strings.contains_rune("dDsSwW", r) {
		return {.Shorthand, int(r), 0}, nil
	}
	if controls, known := "\f\n\r\t", strings.index_rune("fnrt", r); escaped && known >= 0 {
		r = rune(controls[known])
	}
	return {.Range, int(r), int(r)}, nil
}

@(private)
decode :: proc(text: string, flags: Flags) -> (rune, int) {
	if .Unicode in flags {
		return utf8.decode_rune(text)
	}
	return rune(text[0]), 1
}

@(private)
class :: proc(c: ^Compiler) -> Error {
	start := len(c.code)
	append(&c.code, Instruction{.Set, 0, int(accept(c, "^"))})
	for !accept(c, "]") {
		item := character(c) or_return
		if item.kind == .Range && !strings.has_prefix(c.rest, "-]") && accept(c, "-") {
			item.b = (character(c) or_return).a
		}
		append(&c.code, item)
		c.code[start].a += 1
	}
	return nil
}

@(private)
group :: proc(c: ^Compiler, captures: bool) -> Error {
	number := c.groups
	c.groups += int(captures)
	c.depth += 1
	if c.groups > MAX_CAPTURE_GROUPS || c.depth > 1000 {
		return .Too_Many_Capture_Groups
	}
	if captures {
		append(&c.code, Instruction{.Save, 2 * number, 0})
	}
	// Each alternative jumps to the end of the next, and so to the end of all.
	start := len(c.code)
	sequence(c) or_return
	for accept(c, "|") {
		inject_at(&c.code, start, Instruction{.Split, 1, len(c.code) - start + 2})
		jump := len(c.code)
		append(&c.code, Instruction{kind = .Jump})
		sequence(c) or_return
		c.code[jump].a = len(c.code) - jump
	}
	if captures {
		append(&c.code, Instruction{.Save, 2 * number + 1, 0})
	}
	c.depth -= 1
	return nil
}

// Replaces the code from `start` on by from `least` to `most` copies of it. -1 is no limit.
@(private)
repeat :: proc(c: ^Compiler, start, least, most: int) -> Error {
	size, is_lazy := len(c.code) - start, accept(c, "?")
	copies := max(least, 1) if most < 0 else most
	if copies > (MAX_PROGRAM_SIZE - len(c.code)) / (size + 1) {
		return .Program_Too_Big
	}
	split :: proc(c: ^Compiler, again, onward: int, is_lazy: bool) {
		append(&c.code, Instruction{.Split, onward, again} if is_lazy else Instruction{.Split, again, onward})
	}
	for n in 0..<copies {
		if n >= least {
			split(c, 1, (copies - n) * (size + 1) + int(most < 0), is_lazy)
		}
		for i in 0..<size {
			append(&c.code, c.code[start + i])
		}
	}
	if most < 0 {
		split(c, -size, 1, is_lazy)
	}
	remove_range(&c.code, start, start + size)
	return nil
}

@(private)
counts :: proc(c: ^Compiler) -> (least, most: int, err: Error) {
	inside, closer, after := strings.partition(c.rest, "}")
	low, comma, high := strings.partition(inside, ",")
	c.rest = after
	least = 0 if low == "" && high != "" else strconv.parse_int(low, 10) or_else -1
	most = least if comma == "" else -1 if high == "" else strconv.parse_int(high, 10) or_else -2
	return least, most, .Invalid_Repetition if closer == "" || least < 0 || most < least && most != -1 else nil
}

@(private)
sequence :: proc(c: ^Compiler) -> Error {
	last := -1 // where the code of the last operand starts
	for c.rest != "" && c.rest[0] != '|' && c.rest[0] != ')' {
		start, next := len(c.code), c.rest[0]
		switch {
		case last < 0 && strings.index_byte("*+?{", next) >= 0: return .Invalid_Token
		case accept(c, "*"): repeat(c, last, 0, -1) or_return; continue
		case accept(c, "+"): repeat(c, last, 1, -1) or_return; continue
		case accept(c, "?"): repeat(c, last, 0, 1) or_return; continue
		case accept(c, "{"): repeat(c, last, counts(c) or_return) or_return; continue
		case accept(c, "#"): _, _, c.rest = strings.partition(c.rest, "\n"); continue
		case .Ignore_Whitespace in c.flags && next < 128 && unicode.is_space(rune(next)): c.rest = c.rest[1:]; continue
		case accept(c, "^"), accept(c, "$"): append(&c.code, Instruction{.Test, int(next), 0})
		case accept(c, `\b`): append(&c.code, Instruction{.Test, 'b', 0})
		case accept(c, `\B`): append(&c.code, Instruction{.Test, 'B', 0})
		case accept(c, "."):  append(&c.code, Instruction{.Set, 0, 1})
		case accept(c, "["):  class(c) or_return
		case accept(c, "("):
			group(c, !accept(c, "?:") && .No_Capture not_in c.flags) or_return
			if !accept(c, ")") {
				return .Expected_Token
			}
		case:
			append(&c.code, Instruction{.Set, 1, 0}, character(c) or_return)
		}
		last = start
	}
	return nil
}

create :: proc(pattern: string, flags: Flags = {}, permanent_allocator := context.allocator, temporary_allocator := context.temp_allocator) -> (result: Regular_Expression, err: Error) {
	c := Compiler{rest = pattern, flags = flags, code = make([dynamic]Instruction, permanent_allocator)}
	if err = group(&c, true); err == nil && c.rest != "" {
		err = .Invalid_Token
	}
	if err != nil {
		delete(c.code)
		return
	}
	append(&c.code, Instruction{kind = .Match})
	return {flags, c.code[:]}, nil
}
