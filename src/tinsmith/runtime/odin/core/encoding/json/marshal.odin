// Writing a value of any type as JSON.
package encoding_json

import rt "base:runtime"
import "core:fmt"
import "core:io"
import "core:reflect"
import "core:slice"
import "core:strings"

Marshal_Data_Error :: enum {None, Unsupported_Type}
Marshal_Error      :: union #shared_nil {Marshal_Data_Error, io.Error}
Marshal_Options    :: struct {spec: Specification, pretty, use_spaces: bool, spaces: int, sort_maps_by_key, use_enum_names: bool, indentation: int}

@(private) Member :: struct {key: string, value: any, omit_empty: bool}

// The fields of a struct under the names that their tags give, with those of each `using _`.
@(private)
add_fields :: proc(members: ^[dynamic]Member, v: any) {
	for field in reflect.struct_fields_zipped(v.id) {
		name, _, flags := strings.partition(reflect.struct_tag_get(field.tag, "json"), ",")
		if value := reflect.struct_field_value(v, field); field.is_using && field.name == "_" {
			add_fields(members, value)
		} else if name != "-" {
			append(members, Member{name if name != "" else field.name, value, strings.contains(flags, "omitempty")})
		}
	}
}

// A struct's or an enumerated array's members, on the heap.
@(private)
members_of :: proc(v: any) -> (members: [dynamic]Member) {
	members.allocator = rt.heap_allocator()
	#partial switch type in rt.type_info_base(type_info_of(v.id)).variant {
	case rt.Type_Info_Struct:
		add_fields(&members, v)
	case rt.Type_Info_Enumerated_Array:
		for field in reflect.enum_fields_zipped(type.index.id) {
			append(&members, Member{field.name, element(v.data, int(field.value - type.min_value), type.elem), false})
		}
	}
	return
}

@(private)
element :: proc(data: rawptr, index: int, type: ^rt.Type_Info) -> any { return {([^]byte)(data)[index * type.size:], type.id} }

@(private)
is_empty :: proc(v: any) -> bool {
	#partial switch reflect.underlying_type_kind(v.id) {
	case .String, .Slice, .Dynamic_Array, .Map: return reflect.length(v) == 0
	case .Union, .Pointer, .Bit_Set, .Any:      return reflect.is_nil(v)
	}
	return false
}

@(private)
break_line :: proc(w: io.Writer, opt: ^Marshal_Options, text: string) -> io.Error {
	io.write_string(w, text if opt.pretty else text[:len(text) - 1]) or_return
	width := 1 if !opt.use_spaces else opt.spaces if opt.spaces > 0 else 4
	for _ in 0..<opt.indentation * width * int(opt.pretty) {
		io.write_byte(w, ' ' if opt.use_spaces else '\t') or_return
	}
	return nil
}

@(private)
close_list :: proc(w: io.Writer, opt: ^Marshal_Options, bracket: byte, count: int) -> io.Error {
	opt.indentation -= 1
	io.write_string(w, "\n" if opt.pretty && count == 0 else "") or_return
	break_line(w, opt, "\n") or_return
	return io.write_byte(w, bracket)
}

@(private)
write_object :: proc(w: io.Writer, members: []Member, opt: ^Marshal_Options) -> Marshal_Error {
	io.write_byte(w, '{') or_return
	opt.indentation += 1
	count := 0
	for member in members {
		(!member.omit_empty || !is_empty(member.value)) or_continue
		break_line(w, opt, ",\n" if count > 0 else "\n") or_return
		io.write_quoted_string(w, member.key, for_json = true) or_return
		io.write_string(w, ": " if opt.pretty else ":") or_return
		marshal_to_writer(w, member.value, opt) or_return
		count += 1
	}
	return close_list(w, opt, '}', count)
}

@(private)
write_map :: proc(w: io.Writer, v: any, opt: ^Marshal_Options) -> Marshal_Error {
	members := members_of(v)
	defer {
		for member in members {
			delete(member.key, members.allocator)
		}
		delete(members)
	}
	cursor := 0
	for key, value in reflect.iterate_map(v, &cursor) {
		if !reflect.is_string(type_info_of(key.id)) && !reflect.is_integer(type_info_of(key.id)) {
			return .Unsupported_Type
		}
		append(&members, Member{fmt.aprint(key, allocator = members.allocator), value, false})
	}
	if opt.sort_maps_by_key {
		slice.sort_by(members[:], proc(a, b: Member) -> bool { return a.key < b.key })
	}
	return write_object(w, members[:], opt)
}

marshal_to_writer :: proc(w: io.Writer, v: any, opt: ^Marshal_Options) -> (err: Marshal_Error) {
	if v == nil || v.id == Null {
		io.write_string(w, "null") or_return
		return
	}
	buffer: [400]byte
	text: string
	info := rt.type_info_base(type_info_of(v.id))
	#partial switch type in info.variant {
	case rt.Type_Info_Integer, rt.Type_Info_Boolean:
		text = fmt.bprint(buffer[:], any{v.data, info.id})
	case rt.Type_Info_Float:
		text = fmt.bprintf(buffer[:], "%.*f", 2 * info.size, v)
	case rt.Type_Info_Bit_Set:
		return marshal_to_writer(w, any{v.data, type.underlying.id}, opt)
	case rt.Type_Info_Enum:
		name, is_named := reflect.enum_name_from_value_any(v)
		return marshal_to_writer(w, name if is_named && opt.use_enum_names else any{v.data, type.base.id}, opt)
	case rt.Type_Info_Rune:
		return marshal_to_writer(w, fmt.bprint(buffer[:], v), opt)
	case rt.Type_Info_String:
		io.write_quoted_string(w, reflect.as_string(v) or_else "", for_json = true) or_return
	case rt.Type_Info_Union:
		return marshal_to_writer(w, reflect.get_union_variant(v), opt)
	case rt.Type_Info_Map:
		return write_map(w, v, opt)
	case rt.Type_Info_Struct, rt.Type_Info_Enumerated_Array:
		members := members_of(v)
		defer delete(members)
		return write_object(w, members[:], opt)
	case rt.Type_Info_Array, rt.Type_Info_Slice, rt.Type_Info_Dynamic_Array, rt.Type_Info_Fixed_Capacity_Dynamic_Array:
		io.write_byte(w, '[') or_return
		opt.indentation += 1
		for i in 0..<reflect.length(v) {
			break_line(w, opt, ",\n" if i > 0 else "\n") or_return
			marshal_to_writer(w, reflect.index(v, i), opt) or_return
		}
		return close_list(w, opt, ']', reflect.length(v))
	case:
		return .Unsupported_Type
	}
	io.write_string(w, text) or_return
	return
}

marshal_to_builder :: proc(b: ^strings.Builder, v: any, opt: ^Marshal_Options) -> Marshal_Error {
	return marshal_to_writer(strings.to_writer(b), v, opt)
}

marshal :: proc(v: any, opt: Marshal_Options = {}, allocator := context.allocator, loc := #caller_location) -> (data: []byte, err: Marshal_Error) {
	b, opt := strings.builder_make(allocator, loc), opt
	if err = marshal_to_builder(&b, v, &opt); err != nil {
		strings.builder_destroy(&b)
		return
	}
	return b.buf[:], nil
}
