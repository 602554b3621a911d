// Reading JSON into a value of any type. The text is validated first, so only a type can be wrong.
package encoding_json

import rt "base:runtime"
import "core:mem"
import "core:reflect"
import "core:strconv"
import "core:unicode/utf8"

Unmarshal_Data_Error   :: enum {Invalid_Data, Invalid_Parameter, Non_Pointer_Parameter, Multiple_Use_Field}
Unsupported_Type_Error :: struct {id: typeid, token: Token}
Unmarshal_Error        :: union {Error, Unmarshal_Data_Error, Unsupported_Type_Error}

@(private)
skip_value :: proc(s: ^Scanner) {
	for depth := 0; true; {
		#partial switch take(s).kind {
		case .Open_Brace, .Open_Bracket:   depth += 1
		case .Close_Brace, .Close_Bracket: depth -= 1
		}
		(depth > 0) or_break
	}
}

@(private)
set_number :: proc(v: any, token: Token) -> bool {
	real := number_of(token)
	whole := strconv.parse_i128(token.text) or_else i128(real)
	info := rt.type_info_core(type_info_of(v.id))
	switch info.id {
	case f16: (^f16)(v.data)^ = f16(real)
	case f32: (^f32)(v.data)^ = f32(real)
	case f64: (^f64)(v.data)^ = real
	case:
		(f64(whole) == real && (reflect.is_integer(info) || reflect.is_rune(info) || reflect.is_bit_set(info))) or_return
		mem.copy(v.data, &whole, info.size)
	}
	return true
}

// Takes over the text, which it keeps or frees.
@(private)
set_text :: proc(v: any, text: string) -> bool {
	info := rt.type_info_base(type_info_of(v.id))
	defer if info.id != string && info.id != cstring {
		delete(text)
	}
	switch {
	case info.id == string:  (^string)(v.data)^ = text
	case info.id == cstring: (^cstring)(v.data)^ = cstring(raw_data(text))
	case info.id == rune:    (^rune)(v.data)^ = utf8.rune_at(text, 0)
	case reflect.is_enum(info):
		if value, is_known := reflect.enum_from_name_any(v.id, text); is_known {
			mem.copy(v.data, &value, min(info.size, size_of(value)))
		}
	case:
		return text != "" && word_kind(text, .JSON) >= .Integer && set_number(v, {text = text})
	}
	return true
}

@(private)
read_array :: proc(s: ^Scanner, v: any, unsupported: Unmarshal_Error) -> Unmarshal_Error {
	count := 0
	for ahead := s^; has_item(&ahead, .Close_Bracket, count) or_return; count += 1 {
		skip_value(&ahead)
	}
	data, room := v.data, count
	elem: ^rt.Type_Info
	#partial switch type in rt.type_info_base(type_info_of(v.id)).variant {
	case rt.Type_Info_Array:            elem, room = type.elem, type.count
	case rt.Type_Info_Enumerated_Array: elem, room = type.elem, type.count
	case rt.Type_Info_Slice, rt.Type_Info_Dynamic_Array:
		elem = type_info_of(reflect.typeid_elem(v.id))
		if data = mem.alloc(count * elem.size, elem.align) or_else nil; data == nil && count * elem.size > 0 {
			return .Out_Of_Memory
		}
		header := rt.Raw_Dynamic_Array{data, count, count, context.allocator}
		mem.copy(v.data, &header, reflect.size_of_typeid(v.id))
	}
	if elem == nil || count > room {
		return unsupported
	}
	for i := 0; has_item(s, .Close_Bracket, i) or_return; i += 1 {
		read_into(s, element(data, i, elem)) or_return
	}
	return nil
}

@(private)
read_map :: proc(s: ^Scanner, m: ^rt.Raw_Map, type: rt.Type_Info_Map, unsupported: Unmarshal_Error) -> Unmarshal_Error {
	zero := mem.alloc(type.value.size + 1, type.value.align, rt.heap_allocator()) or_else nil
	defer free(zero, rt.heap_allocator())
	for i := 0; has_item(s, .Close_Brace, i) or_return; i += 1 {
		key: i128 // room for a string or any integer
		if !reflect.is_string(type.key) && !reflect.is_integer(type.key) || !set_text(any{&key, type.key.id}, read_key(s) or_return) {
			return unsupported
		}
		value := rt.__dynamic_map_set_without_hash(m, type.map_info, &key, zero)
		if value == nil {
			return .Out_Of_Memory
		}
		read_into(s, any{value, type.value.id}) or_return
	}
	return nil
}

@(private)
read_members :: proc(s: ^Scanner, v: any) -> Unmarshal_Error {
	members := members_of(v)
	defer delete(members)
	keys: for i := 0; has_item(s, .Close_Brace, i) or_return; i += 1 {
		key := read_key(s) or_return
		defer delete(key)
		for member in members {
			(member.key == key) or_continue
			read_into(s, member.value) or_return
			continue keys
		}
		skip_value(s)
	}
	return nil
}

@(private)
read_into :: proc(s: ^Scanner, v: any) -> Unmarshal_Error {
	token, info := s.token, rt.type_info_base(type_info_of(v.id))
	unsupported := Unsupported_Type_Error{v.id, token}
	if v.id == Value {
		read_value(s, (^Value)(v.data), true) or_return
		return nil
	}
	if type, is_union := info.variant.(rt.Type_Info_Union); is_union && token.kind != .Null {
		for variant in type.variants {
			attempt := s^
			mem.zero(v.data, info.size)
			read_into(&attempt, any{v.data, variant.id}) or_continue
			reflect.set_union_variant_typeid(v, variant.id)
			s^ = attempt
			return nil
		}
		mem.zero(v.data, info.size)
		return unsupported
	}
	fits := true
	#partial switch take(s).kind {
	case .Null:         mem.zero(v.data, info.size)
	case .String:       fits = set_text(v, unquote(token) or_return)
	case .Open_Bracket: return read_array(s, v, unsupported)
	case .False, .True:
		truth := u64(token.kind == .True)
		fits = reflect.is_boolean(info)
		mem.copy(v.data, &truth, info.size if fits else 0)
	case .Open_Brace:
		#partial switch type in info.variant {
		case rt.Type_Info_Map:                                   return read_map(s, (^rt.Raw_Map)(v.data), type, unsupported)
		case rt.Type_Info_Struct, rt.Type_Info_Enumerated_Array: return read_members(s, v)
		}
		fits = false
	case:
		fits = set_number(v, token)
	}
	return nil if fits else unsupported
}

unmarshal_any :: proc(data: []byte, v: any, spec := DEFAULT_SPECIFICATION, allocator := context.allocator) -> Unmarshal_Error {
	if v != nil && !reflect.is_pointer(type_info_of(v.id)) {
		return .Non_Pointer_Parameter
	}
	if v == nil || (^rawptr)(v.data)^ == nil {
		return .Invalid_Parameter
	}
	if !is_valid(data, spec) {
		return .Invalid_Data
	}
	context.allocator = allocator
	s := scanner(string(data), spec)
	return read_into(&s, reflect.deref(v))
}

unmarshal :: proc(data: []byte, ptr: ^$T, spec := DEFAULT_SPECIFICATION, allocator := context.allocator) -> Unmarshal_Error {
	return unmarshal_any(data, ptr, spec, allocator)
}

unmarshal_string :: proc(data: string, ptr: ^$T, spec := DEFAULT_SPECIFICATION, allocator := context.allocator) -> Unmarshal_Error {
	return unmarshal_any(transmute([]byte)data, ptr, spec, allocator)
}
