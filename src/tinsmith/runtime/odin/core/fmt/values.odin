// Writing a value of any type, from its type information.
package fmt

import rt "base:runtime"
import "core:time"

User_Formatter :: #type proc(fi: ^Info, arg: any, verb: rune) -> bool

Register_User_Formatter_Error :: enum {None, No_User_Formatter, Formatter_Previously_Found}

_user_formatters: ^map[typeid]User_Formatter

// Set along with the map, so that only a program with formatters has the code for maps.
@(private) find_user_formatter: proc(id: typeid) -> User_Formatter

set_user_formatters :: proc(m: ^map[typeid]User_Formatter) {
	assert(_user_formatters == nil, "set_user_formatters may be called only once")
	_user_formatters = m
	find_user_formatter = proc(id: typeid) -> User_Formatter { return _user_formatters[id] if _user_formatters != nil else nil }
}

register_user_formatter :: proc(id: typeid, formatter: User_Formatter) -> Register_User_Formatter_Error {
	if _user_formatters == nil {
		return .No_User_Formatter
	}
	if _user_formatters[id] != nil {
		return .Formatter_Previously_Found
	}
	_user_formatters[id] = formatter
	return .None
}

fmt_arg :: proc(fi: ^Info, arg: any, verb: rune) {
	fi.arg = arg
	if verb == 'T' && arg.id != nil {
		// A ^Type_Info stands for the type that it describes.
		type := type_info_of(arg.id)
		pointer, _ := type.variant.(rt.Type_Info_Pointer)
		put_type(fi, (^^rt.Type_Info)(arg.data)^ if pointer.elem != nil && is_type_info(pointer.elem) else type)
	} else {
		fmt_value(fi, arg, verb)
	}
}

@(private)
put_part :: proc(fi: ^Info, data: rawptr, offset: int, type: ^rt.Type_Info, verb: rune) {
	fmt_arg(fi, any{([^]byte)(data)[offset:], type.id}, verb)
}

// The punctuation of lists. With the # flag, each item has a line of its own.

@(private)
open_list :: proc(fi: ^Info, bracket: string, verb: rune) {
	put(fi, "{" if verb == 'w' else bracket)
	fi.record_level += 1
	fi.indent += int(fi.hash)
}

@(private)
open_item :: proc(fi: ^Info, index: int) {
	if fi.hash {
		put(fi, ",\n" if index > 0 else "\n")
		fmt_write_indent(fi)
	} else if index > 0 {
		put(fi, ", ")
	}
}

@(private)
close_list :: proc(fi: ^Info, bracket: string, verb: rune, count: int) {
	fi.record_level -= 1
	fi.indent -= int(fi.hash)
	if fi.hash && count > 0 {
		open_item(fi, count)
	}
	put(fi, "}" if verb == 'w' else bracket)
}

@(private)
put_array :: proc(fi: ^Info, data: rawptr, limit: int, elem: ^rt.Type_Info, verb: rune) #no_bounds_check {
	count := known_length(fi, data, limit, elem.size)
	if data == nil && count > 0 {
		put(fi, "nil")
	} else if (verb == 's' || verb == 'q') && rt.type_info_base(elem).id == byte {
		fmt_string(fi, string(([^]byte)(data)[:count]), verb)
	} else if (verb == 's' || verb == 'q') && rt.type_info_base(elem).id == u16 {
		fmt_string16(fi, transmute(string16)([^]u16)(data)[:count], verb)
	} else if verb == 's' && rt.type_info_base(elem).id == rune {
		for r in ([^]rune)(data)[:count] {
			fmt_rune(fi, r, 'c')
		}
	} else {
		open_list(fi, "[", verb)
		for i in 0..<count {
			open_item(fi, i)
			put_part(fi, data, i * elem.size, elem, verb)
		}
		close_list(fi, "]", verb, count)
	}
}

// A slice or dynamic array, which start alike.
@(private)
put_slice :: proc(fi: ^Info, slice: ^rt.Raw_Slice, elem: ^rt.Type_Info, verb: rune) {
	if verb == 'p' {
		fmt_pointer(fi, slice.data, verb)
	} else {
		put_array(fi, slice.data, slice.len, elem, verb)
	}
}

@(private)
enum_name :: proc(type: ^rt.Type_Info, value: i64) -> (name: string, ok: bool) #no_bounds_check {
	#partial switch &kind in rt.type_info_base(type).variant {
	case rt.Type_Info_Enum:
		for member, i in kind.values {
			if i64(member) == value {
				return kind.names[i], true
			}
		}
	}
	return
}

enum_value_to_string :: proc(val: any) -> (string, bool) {
	bits, _ := rt._load_integer(val.data, type_info_of(val.id))
	return enum_name(type_info_of(val.id), i64(bits))
}

string_to_enum_value :: proc($T: typeid, s: string) -> (T, bool) {
	for member in T {
		if name, _ := enum_value_to_string(member); name == s {
			return member, true
		}
	}
	return {}, false
}

@(private)
put_enum_prefix :: proc(fi: ^Info, type: ^rt.Type_Info) {
	if named, ok := type.variant.(rt.Type_Info_Named); ok {
		put(fi, named.name)
	}
	put(fi, ".")
}

fmt_enum :: proc(fi: ^Info, v: any, verb: rune) {
	type := type_info_of(v.id)
	bits, signed := rt._load_integer(v.data, type)
	name, ok := enum_name(type, i64(bits))
	switch {
	case verb != 'v' && verb != 's' && verb != 'q' && verb != 'w':
		fmt_int_128(fi, bits, signed, 128, 'd' if verb == 'f' else verb)
	case !ok:
		put(fi, "%!(BAD ENUM VALUE=")
		fmt_int_128(fi, bits, signed, 128, 'd')
		put(fi, ")")
	case verb == 'w':
		put_enum_prefix(fi, type)
		put(fi, name)
	case:
		fmt_string(fi, name, verb)
	}
}

@(private)
put_bit_set :: proc(fi: ^Info, data: rawptr, type: ^rt.Type_Info, set: ^rt.Type_Info_Bit_Set, verb: rune) #no_bounds_check {
	bits, _ := rt._load_integer(data, set.underlying)
	if verb != 'v' && verb != 'w' && verb != 's' {
		saved := fi.state
		if !fi.width_set {
			fi.width, fi.width_set = 8 * type.size, true
		}
		fmt_int_128(fi, bits, false, 128, verb)
		fi.state = saved
		return
	}
	if verb != 'w' {
		put_type(fi, type)
	}
	put(fi, "{")
	separator := ""
	for i in 0..<8 * type.size {
		if ([^]byte)(&bits)[i / 8] >> uint(i % 8) & 1 == 0 {
			continue
		}
		put(fi, separator)
		separator = ", "
		if name, ok := enum_name(set.elem, set.lower + i64(i)); ok {
			if verb == 'w' {
				put_enum_prefix(fi, set.elem)
			}
			put(fi, name)
		} else {
			put_decimal(fi, set.lower + i64(i))
		}
	}
	put(fi, "}")
}

// Applies a field's `fmt:"flags verb,length"` tag, where the length is 0 or another field's name.
// Returns the field's verb, or zero if it is not to be shown.
@(private)
apply_tag :: proc(fi: ^Info, data: rawptr, record: ^rt.Type_Info_Struct, tag: string, verb: rune) -> rune #no_bounds_check {
	text, ok := rt._tag_value(tag, "fmt")
	if !ok || text == "-" {
		return verb if !ok else 0
	}
	s := Scanner{text = text}
	scan_options(fi, &s)
	own := scan_verb(&s, ',')
	if accept(&s, ',') {
		fi.use_nul_termination = text[s.at:] == "0"
		for i in 0..<(int(record.field_count) if record != nil else 0) {
			if record.names[i] == text[s.at:] {
				bits, _ := rt._load_integer(([^]byte)(data)[record.offsets[i]:], record.types[i])
				fi.optional_len = int(bits)
			}
		}
	}
	return own if own != 0 && verb != 'w' else verb
}

@(private)
put_struct :: proc(fi: ^Info, data: rawptr, type: ^rt.Type_Info, record: ^rt.Type_Info_Struct, verb: rune) {
	if verb != 'v' && verb != 'w' {
		fmt_bad_verb(fi, verb)
		return
	}
	if record.soa_kind != .None {
		put_soa(fi, data, record, verb)
		return
	}
	put_name(fi, type)
	if .raw_union in record.flags {
		put(fi, "{}" if rt.type_info_base(type) != type else "(raw union)")
		return
	}
	open_list(fi, "{", verb)
	shown := 0
	for i in 0..<int(record.field_count) {
		saved := fi.state
		if own := apply_tag(fi, data, record, record.tags[i], verb); own != 0 {
			tagged := fi.state
			fi.state = saved
			open_field(fi, shown, record.names[i])
			fi.state = tagged
			if rt.type_info_base(record.types[i]).id == any {
				put(fi, "any{}")
			} else {
				put_part(fi, data, int(record.offsets[i]), record.types[i], own)
			}
			shown += 1
		}
		fi.state, fi.optional_len, fi.use_nul_termination = saved, nil, false
	}
	close_list(fi, "}", verb, shown)
}

@(private)
put_name :: proc(fi: ^Info, type: ^rt.Type_Info) {
	if rt.type_info_base(type) != type {
		put_type(fi, type)
	}
}

@(private)
open_field :: proc(fi: ^Info, index: int, name: string) {
	open_item(fi, index)
	put(fi, name)
	put(fi, " = ")
}

// Writes an #soa container as the array of its elements.
@(private)
put_soa :: proc(fi: ^Info, data: rawptr, record: ^rt.Type_Info_Struct, verb: rune) {
	fixed := record.soa_kind == .Fixed
	columns := int(record.field_count) - (0 if fixed else 1 if record.soa_kind == .Slice else 3)
	count := int(record.soa_len) if fixed else ([^]int)(data)[columns]
	open_list(fi, "[", verb)
	for index in 0..<count {
		open_item(fi, index)
		put_name(fi, record.soa_base_type)
		open_list(fi, "{", verb)
		for i in 0..<columns {
			field := rt._soa_field_type(record.soa_base_type, i)
			open_field(fi, i, record.names[i])
			put_part(fi, ([^]byte)(data)[record.offsets[i]:] if fixed else ([^][^]byte)(data)[i], index * field.size, field, verb)
		}
		close_list(fi, "}", verb, columns)
	}
	close_list(fi, "]", verb, count)
}

@(private)
put_bit_field :: proc(fi: ^Info, data: rawptr, type: ^rt.Type_Info, record: ^rt.Type_Info_Bit_Field, verb: rune) #no_bounds_check {
	put_name(fi, type)
	put(fi, "bit_field" if rt.type_info_base(type) == type && verb != 'w' else "")
	open_list(fi, "{", verb)
	for i in 0..<record.field_count {
		value: [16]byte
		_, signed := rt._load_integer(&value, record.types[i])
		for bit in 0..<8 * uintptr(record.types[i].size) {
			from := record.bit_offsets[i] + min(bit, record.bit_sizes[i] - 1)
			if signed || bit < record.bit_sizes[i] {
				value[bit / 8] |= (([^]byte)(data)[from / 8] >> (from % 8) & 1) << (bit % 8)
			}
		}
		open_field(fi, i, record.names[i])
		fi.record_level -= 1 // an enum is quoted only if the whole is inside a record
		put_part(fi, &value, 0, record.types[i], verb)
		fi.record_level += 1
	}
	close_list(fi, "}", verb, record.field_count)
}

@(private)
put_enumerated_array :: proc(fi: ^Info, data: rawptr, array: ^rt.Type_Info_Enumerated_Array, verb: rune) {
	open_list(fi, "[", verb)
	for i in 0..<array.count {
		open_item(fi, i)
		if name, ok := enum_name(array.index, i64(array.min_value) + i64(i)); ok {
			put(fi, ".")
			put(fi, name)
		} else {
			put_decimal(fi, i64(array.min_value) + i64(i))
		}
		put(fi, " = ")
		put_part(fi, data, i * array.elem_size, array.elem, verb)
	}
	close_list(fi, "]", verb, array.count)
}

@(private)
put_map :: proc(fi: ^Info, m: ^rt.Raw_Map, info: ^rt.Type_Info_Map, verb: rune) {
	if verb != 'v' && verb != 'w' {
		fmt_bad_verb(fi, verb)
		return
	}
	open_list(fi, "map[", verb)
	fi.record_level -= 1 // a map does not quote its strings
	cursor := 0
	for i in 0..<int(m.len) {
		key, value, _ := rt._map_next(m, info.map_info, &cursor)
		open_item(fi, i)
		plain := Info{writer = fi.writer}
		put_part(&plain, key, 0, info.key, verb)
		fi.n += plain.n
		if info.value.size > 0 {
			put(fi, " = " if fi.hash else "=")
			put_part(fi, value, 0, info.value, verb)
		}
	}
	fi.record_level += 1
	close_list(fi, "]", verb, int(m.len))
}

// Writes a matrix by rows, however it is stored.
@(private)
put_matrix :: proc(fi: ^Info, data: rawptr, m: ^rt.Type_Info_Matrix, verb: rune) {
	open_list(fi, "matrix[", verb)
	for row in 0..<m.row_count {
		if fi.hash || verb == 'w' {
			open_item(fi, row)
		} else if row > 0 {
			put(fi, "; ")
		}
		for column in 0..<m.column_count {
			put(fi, ", " if column > 0 else "")
			index := row + column * m.elem_stride if m.layout == .Column_Major else column + row * m.elem_stride
			put_part(fi, data, index * m.elem_size, m.elem, verb)
		}
	}
	close_list(fi, "]", verb, m.row_count)
}

// A pointer to a record or container shows what it points at, one level deep.
@(private)
put_pointer :: proc(fi: ^Info, pointer: rawptr, elem: ^rt.Type_Info, verb: rune) {
	if elem != nil && verb != 'p' {
		#partial switch _ in rt.type_info_base(elem).variant {
		case rt.Type_Info_Array, rt.Type_Info_Slice, rt.Type_Info_Dynamic_Array, rt.Type_Info_Fixed_Capacity_Dynamic_Array,
		     rt.Type_Info_Map, rt.Type_Info_Struct, rt.Type_Info_Union, rt.Type_Info_Bit_Field:
			if pointer == nil {
				put(fi, "<nil>")
				return
			}
			if fi.indirection_level == 0 {
				fi.indirection_level = 1
				if is_type_info(elem) {
					put_type(fi, (^rt.Type_Info)(pointer))
				} else {
					put(fi, "&")
					put_part(fi, pointer, 0, elem, verb)
				}
				fi.indirection_level = 0
				return
			}
		}
	}
	fmt_pointer(fi, pointer, verb)
}

// By name, since asking for its typeid would put the whole of Type_Info into every program's table.
@(private)
is_type_info :: proc(type: ^rt.Type_Info) -> bool {
	named, ok := type.variant.(rt.Type_Info_Named)
	return ok && named.name == "Type_Info" && named.pkg == "runtime"
}

@(private)
put_multi_pointer :: proc(fi: ^Info, pointer: rawptr, elem: ^rt.Type_Info, verb: rune) {
	if pointer == nil {
		put(fi, "<nil>")
	} else if verb != 'p' && (fi.optional_len != nil || fi.use_nul_termination) {
		put_array(fi, pointer, max(int), elem, verb)
	} else if (verb == 's' || verb == 'q') && elem.id == byte {
		fmt_cstring(fi, cstring(pointer), verb)
	} else {
		put_pointer(fi, pointer, elem, verb)
	}
}

// Writes `amount` divided by ten to the `decimals`, without trailing zeros, and then `unit`.
@(private)
put_fixed :: proc(fi: ^Info, amount: u64, decimals: int, unit: string) {
	scale := u64(1)
	for _ in 0..<decimals {
		scale *= 10
	}
	put_decimal(fi, i64(amount / scale))
	if fraction, places := amount % scale, decimals; fraction != 0 {
		for ; fraction % 10 == 0; fraction /= 10 {
			places -= 1
		}
		put(fi, ".")
		put_decimal(fi, i64(fraction), places)
	}
	put(fi, unit)
}

@(private)
put_duration :: proc(fi: ^Info, duration: time.Duration) {
	SECOND :: u64(time.Second)
	amount := u64(abs(duration))
	put(fi, "-" if duration < 0 else "")
	switch amount {
	case 1..<1000:           put_fixed(fi, amount, 0, "ns")
	case 1000..<1_000_000:   put_fixed(fi, amount, 3, "µs")
	case 1_000_000..<SECOND: put_fixed(fi, amount, 6, "ms")
	case:
		if amount >= 3600 * SECOND {
			put_fixed(fi, amount / (3600 * SECOND), 0, "h")
		}
		if amount >= 60 * SECOND {
			put_fixed(fi, amount / (60 * SECOND) % 60, 0, "m")
		}
		put_fixed(fi, amount % (60 * SECOND), 9, "s")
	}
}

@(private)
put_time :: proc(fi: ^Info, t: time.Time) #no_bounds_check {
	year, month, day := time.date(t)
	hour, minute, second, nanos := time.precise_clock_from_time(t)
	separators := "-- ::. "
	for part, i in ([7]int{year, int(month), day, hour, minute, second, nanos}) {
		put_decimal(fi, i64(part), 4 if i == 0 else 9 if i == 6 else 2)
		put(fi, separators[i:i + 1])
	}
	put(fi, "+0000 UTC")
}

// The library's types that have a notation of their own.
@(private)
put_special :: proc(fi: ^Info, v: any) -> bool {
	switch &value in v {
	case time.Duration: put_duration(fi, value)
	case time.Time:     put_time(fi, value)
	case rt.Source_Code_Location:
		put(fi, value.file_path)
		put(fi, "(")
		put_decimal(fi, i64(value.line))
		put(fi, ":")
		put_decimal(fi, i64(value.column))
		put(fi, ")")
	case:
		return false
	}
	return true
}

fmt_value :: proc(fi: ^Info, v: any, verb: rune) #no_bounds_check {
	if v.data == nil || v.id == nil {
		put(fi, "<nil>")
		return
	}
	if find_user_formatter != nil && !fi.ignore_user_formatters {
		if formatter := find_user_formatter(v.id); formatter != nil {
			if !formatter(fi, v, verb) {
				fi.ignore_user_formatters = true
				fmt_bad_verb(fi, verb)
			}
			fi.ignore_user_formatters = false
			return
		}
	}
	fi.ignore_user_formatters = false
	if verb != 'w' && put_special(fi, v) {
		return
	}
	type, data := type_info_of(v.id), v.data
	#partial switch &kind in rt.type_info_base(type).variant {
	case rt.Type_Info_Integer:
		bits, signed := rt._load_integer(data, type)
		fmt_int_128(fi, bits, signed, 8 * type.size, verb)
	case rt.Type_Info_Float:
		bits, _ := rt._load_integer(data, type)
		fmt_float(fi, rt._load_float(&bits, type.size), 8 * type.size, verb)
	case rt.Type_Info_Complex, rt.Type_Info_Quaternion:
		// A quaternion's real part is stored last.
		_, is_complex := rt.type_info_base(type).variant.(rt.Type_Info_Complex)
		count := 2 if is_complex else 4
		size := type.size / count
		parts: [4]f64
		for i in 0..<count {
			parts[i if is_complex else (i + 1) % 4] = rt._load_float(([^]byte)(data)[i * size:], size)
		}
		put_parts(fi, parts[:count], 8 * size, verb)
	case rt.Type_Info_String:
		if kind.encoding == .UTF_16 {
			fmt_string16(fi, rt.cstring16_to_string16((^cstring16)(data)^) if kind.is_cstring else (^string16)(data)^, verb)
		} else {
			fmt_string(fi, string((^cstring)(data)^) if kind.is_cstring else (^string)(data)^, verb)
		}
	case rt.Type_Info_Procedure:
		if (^rawptr)(data)^ == nil {
			put(fi, "nil")
		} else {
			put_type(fi, rt.type_info_base(type))
			put(fi, " @ ")
			fmt_pointer(fi, (^rawptr)(data)^, 'p')
		}
	case rt.Type_Info_Soa_Pointer:
		put(fi, "#soa{data=")
		fmt_pointer(fi, (^rawptr)(data)^, 'p')
		put(fi, ", index=")
		put_decimal(fi, i64((^rt.Raw_Soa_Pointer)(data).index))
		put(fi, "}")
	case rt.Type_Info_Simd_Vector:
		put(fi, "<")
		for i in 0..<kind.count {
			put(fi, ", " if i > 0 else "")
			put_part(fi, data, i * kind.elem_size, kind.elem, verb)
		}
		put(fi, ">")
	case rt.Type_Info_Union:
		if variant := rt._union_variant(data, &kind); variant != nil {
			put_part(fi, data, 0, variant, verb)
		} else if len(kind.variants) == 1 && kind.tag_type == nil { // a pointer's nil stands for the union's
			put_part(fi, data, 0, kind.variants[0], verb)
		} else {
			put(fi, "nil")
		}
	case rt.Type_Info_Fixed_Capacity_Dynamic_Array:
		put_array(fi, data, (^int)(uintptr(data) + kind.len_offset)^, kind.elem, verb)
	case rt.Type_Info_Array:
		if verb == 'w' {
			put_name(fi, type)
		}
		put_array(fi, data, kind.count, kind.elem, verb)
	case rt.Type_Info_Rune:             fmt_rune(fi, (^rune)(data)^, verb)
	case rt.Type_Info_Boolean:          fmt_bool(fi, rt.memory_compare_zero(data, type.size) != 0, verb)
	case rt.Type_Info_Any:              fmt_arg(fi, (^any)(data)^, verb)
	case rt.Type_Info_Type_Id:          put_type(fi, type_info_of((^typeid)(data)^))
	case rt.Type_Info_Pointer:          put_pointer(fi, (^rawptr)(data)^, kind.elem, verb)
	case rt.Type_Info_Multi_Pointer:    put_multi_pointer(fi, (^rawptr)(data)^, kind.elem, verb)
	case rt.Type_Info_Slice:            put_slice(fi, (^rt.Raw_Slice)(data), kind.elem, verb)
	case rt.Type_Info_Dynamic_Array:    put_slice(fi, (^rt.Raw_Slice)(data), kind.elem, verb)
	case rt.Type_Info_Enumerated_Array: put_enumerated_array(fi, data, &kind, verb)
	case rt.Type_Info_Struct:           put_struct(fi, data, type, &kind, verb)
	case rt.Type_Info_Enum:             fmt_enum(fi, v, verb)
	case rt.Type_Info_Map:              put_map(fi, (^rt.Raw_Map)(data), &kind, verb)
	case rt.Type_Info_Bit_Set:          put_bit_set(fi, data, type, &kind, verb)
	case rt.Type_Info_Matrix:           put_matrix(fi, data, &kind, verb)
	case rt.Type_Info_Bit_Field:        put_bit_field(fi, data, type, &kind, verb)
	}
}
