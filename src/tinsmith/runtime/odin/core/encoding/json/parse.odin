// JSON (RFC 8259) and the common part of JSON5, as a tree of values.
package encoding_json

import "base:runtime"
import "core:strconv"
import "core:strings"
import "core:unicode/utf16"

Specification :: enum {JSON, JSON5}
DEFAULT_SPECIFICATION :: Specification.JSON5

Null :: distinct rawptr; Integer :: i64; Float :: f64; Boolean :: bool; String :: string
Array  :: distinct [dynamic]Value
Object :: distinct map[string]Value
Value  :: union {Null, Integer, Float, Boolean, String, Array, Object}

Error :: enum {
	None, EOF, Illegal_Character, Invalid_Number, String_Not_Terminated, Invalid_String, Invalid_Rune, Unexpected_Token,
	Expected_String_For_Object_Key, Duplicate_Object_Key, Expected_Colon_After_Key, Invalid_Allocator, Out_Of_Memory,
}

Token_Kind :: enum {
	Invalid, EOF, Null, False, True, Infinity, NaN, Ident, Integer, Float, String,
	Colon, Comma, Open_Brace, Close_Brace, Open_Bracket, Close_Bracket,
}

Pos   :: struct {offset, line, column: int}
Token :: struct {using pos: Pos, kind: Token_Kind, text: string}

// `token` is the next one to be taken. A copy of a scanner can look ahead.
@(private) Scanner :: struct {rest: string, token: Token, spec: Specification, depth: int}

@(private) MAX_DEPTH :: 1000

@(private)
scanner :: proc(text: string, spec: Specification) -> Scanner {
	s := Scanner{rest = strings.trim_prefix(text, "\ufeff"), token = {line = 1}, spec = spec}
	take(&s)
	return s
}

// The length of the white space and comments that start a text.
@(private)
blank_length :: proc(text: string, spec: Specification) -> (n: int) {
	for {
		n = len(text) - len(strings.trim_left(text[n:], " \t\r\n"))
		closer := "\n" if strings.has_prefix(text[n:], "//") else "*/" if strings.has_prefix(text[n:], "/*") else ""
		if closer == "" || spec == .JSON {
			return
		}
		end := strings.index(text[n + 2:], closer)
		n = len(text) if end < 0 else n + 2 + end + len(closer)
	}
}

@(private)
word_kind :: proc(word: string, spec: Specification) -> Token_Kind {
	digits := word[int(word[0] == '-' || word[0] == '+' && spec == .JSON5):]
	switch {
	case word == "null":       return .Null
	case word == "false":      return .False
	case word == "true":       return .True
	case digits == "":         return .Invalid
	case digits == "Infinity": return .Infinity if spec == .JSON5 else .Invalid
	case digits == "NaN":      return .NaN if spec == .JSON5 else .Invalid
	case digits[0] < '0':      if digits[0] != '.' || spec == .JSON { return .Invalid }
	case digits[0] > '9':      return .Ident if spec == .JSON5 && digits == word else .Invalid
	}
	is_hex := spec == .JSON5 && strings.has_prefix(digits, "0x")
	if strings.trim_left(digits[2 * int(is_hex):], "0123456789abcdefABCDEF" if is_hex else "0123456789") == "" {
		return .Integer
	}
	_, is_float := strconv.parse_f64(word)
	return .Float if is_float else .Invalid
}

@(private)
take :: proc(s: ^Scanner) -> (taken: Token) {
	taken = s.token
	passed := len(taken.text) + blank_length(s.rest[len(taken.text):], s.spec)
	for c in transmute([]byte)s.rest[:passed] {
		s.token.line += int(c == '\n')
		s.token.column = 0 if c == '\n' else s.token.column + 1
	}
	s.token.offset += passed
	s.rest = s.rest[passed:]
	text, n, kind := s.rest, 1, Token_Kind.Invalid
	if text == "" {
		n, kind = 0, .EOF
	} else if mark := strings.index_byte(":,{}[]", text[0]); mark >= 0 {
		kind = .Colon + Token_Kind(mark)
	} else if text[0] == '"' || text[0] == '\'' && s.spec == .JSON5 {
		for n < len(text) && text[n] != text[0] && text[n] >= ' ' {
			n += 2 if text[n] == '\\' else 1
		}
		kind = .String if n < len(text) && text[n] == text[0] else .Invalid
		n = min(n + 1, len(text))
	} else {
		for n < len(text) && strings.index_byte(" \t\r\n:,{}[]\"'/", text[n]) < 0 {
			n += 1
		}
		kind = word_kind(text[:n], s.spec)
	}
	s.token.kind, s.token.text = kind, text[:n]
	return
}

// The text of a string or a bare key, followed in memory by a zero.
@(private)
unquote :: proc(token: Token) -> (result: string, err: Error) {
	code_at :: proc(text: string, at: int) -> rune {
		code, ok := strconv.parse_uint(text[min(at, len(text)):min(at + 4, len(text))], 16)
		return rune(code) if ok && at + 4 <= len(text) else -1
	}
	text := token.text[1:len(token.text) - 1] if token.kind == .String else token.text
	b, no_memory := strings.builder_make(0, len(text) + 1)
	if no_memory != nil {
		return "", .Out_Of_Memory
	}
	for i := 0; i < len(text); i += 1 {
		if text[i] != '\\' || token.kind != .String {
			strings.write_byte(&b, text[i])
			continue
		}
		i += 1
		if plain, known := "\"'\\/\b\f\n\r\t", strings.index_byte(`"'\/bfnrt`, text[i]); known >= 0 {
			strings.write_byte(&b, plain[known])
		} else if code := code_at(text, i + 1); text[i] == 'u' && code >= 0 {
			i += 4
			if low := code_at(text, i + 3); code >> 10 == 0xd800 >> 10 && low >> 10 == 0xdc00 >> 10 && text[i + 1:][:2] == `\u` {
				code, i = utf16.decode_surrogate_pair(code, low), i + 6
			}
			strings.write_rune(&b, code)
		} else {
			strings.builder_destroy(&b)
			return "", .Invalid_String
		}
	}
	return strings.to_string(b), nil
}

// Steps to the next item of an array or object, whose opening bracket or last item has been taken.
@(private)
has_item :: proc(s: ^Scanner, closer: Token_Kind, count: int) -> (more: bool, err: Error) {
	if count > 0 && s.token.kind == .Comma {
		take(s)
	} else if count > 0 && s.token.kind != closer && s.spec == .JSON {
		return false, .Unexpected_Token
	}
	if s.token.kind == closer {
		take(s)
		return false, nil
	}
	return true, nil
}

@(private)
read_key :: proc(s: ^Scanner) -> (key: string, err: Error) {
	token := take(s)
	if token.kind != .String && token.kind != .Ident {
		return "", .Expected_String_For_Object_Key
	}
	if take(s).kind != .Colon {
		return "", .Expected_Colon_After_Key
	}
	return unquote(token)
}

@(private)
number_of :: proc(token: Token) -> f64 {
	return strconv.parse_f64(token.text) or_else f64(strconv.parse_i128(token.text) or_else 0)
}

// After an error, `value` holds what has to be freed.
@(private)
read_value :: proc(s: ^Scanner, value: ^Value, integers: bool) -> Error {
	s.depth += 1
	defer s.depth -= 1
	token := take(s)
	#partial switch token.kind if s.depth <= MAX_DEPTH else Token_Kind.Invalid {
	case .Null:                   value^ = Null(nil)
	case .False, .True:           value^ = token.kind == .True
	case .Float, .Infinity, .NaN: value^ = number_of(token)
	case .Integer:                value^ = Value(strconv.parse_i64(token.text) or_else 0) if integers else number_of(token)
	case .String:                 value^ = unquote(token) or_return
	case .Open_Bracket:
		value^ = Array{}
		for array := &value.(Array); has_item(s, .Close_Bracket, len(array)) or_return; {
			if append(array, nil) == 0 {
				return .Out_Of_Memory
			}
			read_value(s, &array[len(array) - 1], integers) or_return
		}
	case .Open_Brace:
		value^ = Object{}
		for object := &value.(Object); has_item(s, .Close_Brace, len(object)) or_return; {
			key := read_key(s) or_return
			_, member, is_new, no_memory := map_entry(object, key)
			if no_memory != nil || !is_new {
				delete(key)
				return .Out_Of_Memory if no_memory != nil else .Duplicate_Object_Key
			}
			read_value(s, member, integers) or_return
		}
	case:
		return .Unexpected_Token
	}
	return nil
}

parse_string :: proc(data: string, spec := DEFAULT_SPECIFICATION, parse_integers := false, allocator := context.allocator, loc := #caller_location) -> (value: Value, err: Error) {
	context.allocator = allocator
	s := scanner(data, spec)
	if err = read_value(&s, &value, parse_integers); err != nil {
		destroy_value(value)
		value = nil
	}
	return
}

parse_bytes :: proc(data: []byte, spec := DEFAULT_SPECIFICATION, parse_integers := false, allocator := context.allocator, loc := #caller_location) -> (Value, Error) {
	return parse_string(string(data), spec, parse_integers, allocator)
}

parse :: proc{parse_bytes, parse_string}

is_valid :: proc(data: []byte, spec := DEFAULT_SPECIFICATION, parse_integers := false) -> bool {
	context.allocator = runtime.heap_allocator()
	value, err := parse(data, spec)
	destroy_value(value)
	return err == nil
}

destroy_value :: proc(value: Value, allocator := context.allocator, loc := #caller_location) {
	#partial switch v in value {
	case String:
		delete(v, allocator, loc)
	case Array:
		for item in v {
			destroy_value(item, allocator, loc)
		}
		delete(v, loc)
	case Object:
		for key, item in v {
			delete(key, allocator, loc)
			destroy_value(item, allocator, loc)
		}
		delete(v, loc)
	}
}
