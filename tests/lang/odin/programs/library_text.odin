// The bundled library's text: fmt, strconv, strings, bytes, bufio and unicode.
package library_text

import "core:bufio"
import "core:bytes"
import "core:fmt"
import "core:io"
import "core:strconv"
import "core:strings"
import "core:time"
import "core:unicode"
import "core:unicode/utf16"
import "core:unicode/utf8"

same :: proc(found, expected: string, loc := #caller_location) {
	fmt.assertf(found == expected, "%q, not %q", found, expected, loc = loc)
}
shows :: proc(expected, format: string, args: ..any, loc := #caller_location) {
	same(fmt.tprintf(format, ..args), expected, loc)
}

Day :: enum {Mon, Tue, Wed}
Point :: struct {x, y: int}
Shape :: union {Point, f32}
Bits :: bit_field u16 {low: i8 | 3, day: Day | 3, on: bool | 1}
Tagged :: struct {
	hidden: int `fmt:"-"`,
	mask:   u8 `fmt:"x"`,
	name:   [6]u8 `fmt:"s,0"`,
	items:  [4]int `fmt:"v,count"`,
	count:  int,
}

numbers :: proc() {
	shows("-5 00042    42 +7 ff FF 0xff 101 17", "%d %5d % 5d %+d %x %X %#x %b %o", -5, 42, 42, 7, 255, 255, 255, 5, 15)
	shows("-0042 258 U+E9 é", "%05d %v %U %c", -42, u16be(258), 'é', 233)
	shows("-170141183460469231731687303715884105728 340282366920938463463374607431768211455", "%v %v", min(i128), max(u128))
	shows("1.500 1.50 1.500000e+00 1.5 0.25 1.234567e+06", "%f %.2f %e %v %v %v", 1.5, 1.5, 1.5, f32(1.5), f16(0.25), 1234567.0)
	shows("2 4 0.12 -0", "%.0f %.0f %.2f %v", 2.5, 3.5, 0.125, transmute(f64)min(i64))
	shows("1+2i 1+2i-3j+4k", "%v %v", complex64(1 + 2i), 1 + 2i - 3j + 4k)
	shows("1.50KiB 0h3fc00000 true", "%M %h %t", 1536, f32(1.5), b32(true))
	shows("1h2m3.5s 1.5ms 2001-09-09 01:46:40.000000005 +0000 UTC", "%v %v %v", 3723500 * time.Millisecond, 1500 * time.Microsecond, time.unix(1e9, 5))
}

directives :: proc() {
	shows("b a 100% {}", "%[1]s %[0]s 100%% {{}}", "a", "b")
	shows("2 1 3.0", "{1} {0} {:.1f}", 1, 2, 3.0)
	shows("|  ab|ab  |6162|\"a\\n\\xff\"", "|%4s|%-*s|%x|%q", "ab", 4, "ab", "ab", "a\n\xff")
	shows("1 %!(MISSING ARGUMENT)", "%d %d", 1)
	shows("%!d(string=a)%!(EXTRA 2)", "%d", "a", 2)
	buffer: [5]byte
	same(fmt.bprint(buffer[:], 12, 3456), "12 34")
	same(string(fmt.ctprintf("%v", nil)), "<nil>")
	same(fmt.tprintln(1, "a", sep = ", "), "1, a\n")
}

values :: proc() {
	point := Point{1, 2}
	shows("Point{x = 1, y = 2} &Point{x = 1, y = 2} <nil>", "%v %v %v", point, &point, (^Point)(nil))
	shows("[\n\tPoint{\n\t\tx = 1,\n\t\ty = 2,\n\t},\n]", "%#v", []Point{point})
	shows(`["a", "b"] hi Tue Day.Tue 1`, "%v %s %v %w %d", [2]string{"a", "b"}, []byte{'h', 'i'}, Day.Tue, Day.Tue, Day.Tue)
	shows("[.Mon = 1, .Tue = 2, .Wed = 3] nil 2.5", "%v %v %v", [Day]int{.Mon = 1, .Tue = 2, .Wed = 3}, Shape{}, Shape(f32(2.5)))
	shows("matrix[1, 2; 3, 4] <1, 2>", "%v %v", matrix[2, 2]int{1, 2, 3, 4}, #simd[2]i32{1, 2})
	shows("Bits{low = -2, day = Wed, on = true}", "%v", Bits{low = -2, day = .Wed, on = true})
	shows(`[Bits{low = 0, day = "Wed", on = false}]`, "%v", []Bits{{day = .Wed}})
	shows("Tagged{mask = 1f, name = ab, items = [7, 8], count = 2}", "%v", Tagged{9, 31, {0 = 'a', 1 = 'b'}, {7, 8, 9, 0}, 2})
	columns: #soa[1]Point
	columns[0] = point
	table := make(map[int]Day, context.temp_allocator)
	table[4] = .Mon
	shows("[Point{x = 1, y = 2}] map[4=Mon]", "%v %v", columns, table)
	shows("map[int]Day #soa[1]Point ^[2][]u8 proc(int) -> bool", "%T %T %v %v", table, columns, typeid_of(^[2][]u8), typeid_of(proc(int) -> bool))

	@(static) formatters: map[typeid]fmt.User_Formatter
	fmt.set_user_formatters(&formatters)
	fmt.register_user_formatter(Point, proc(fi: ^fmt.Info, arg: any, verb: rune) -> bool {
		fmt.wprintf(fi.writer, "(%d %d)", arg.(Point).x, arg.(Point).y)
		return true
	})
	shows("[(1 2)]", "%v", []Point{point})
	clear(&formatters)
}

conversions :: proc() {
	shows("-31 true", "%v %v", strconv.parse_int("-0x1_f"))
	shows("12 false", "%v %v", strconv.parse_uint("12a"))
	shows("false true", "%v %v", strconv.parse_bool("False"))
	assert((strconv.parse_f64("1.7976931348623157e308") or_else 0) == max(f64))
	assert((strconv.parse_f64("4.9e-324") or_else 0) == transmute(f64)u64(1))
	assert((strconv.parse_f64("-0x1.8p1") or_else 0) == -3)
	assert((strconv.parse_f64("1e") or_else 7) == 7)
	buffer: [32]byte
	same(strconv.write_int(buffer[:], -35, 36), "-z")
	same(strconv.write_float(buffer[:], 1234.5678, 'e', 2, 64), "+1.23e+03")
	shows("a\té true true", "%v %v %v", strconv.unquote_string(`"a\t\u00e9"`))
}

text :: proc() {
	shows(`["a", "", "b", ""] ["a", "b,c"] ["a", "é"]`, "%v %v %v", strings.split("a,,b,", ","), strings.split_n("a,b,c", ",", 2), strings.split("aé", ""))
	shows(`["a", "b"] ["a", "b", ""]`, "%v %v", strings.fields(" a \t b\n"), strings.split_lines("a\r\nb\n"))
	shows("2 5 -1 2", "%v %v %v %v", strings.index("ababc", "abc"), strings.last_index_any("añoño", "ñ") + 1, strings.index_byte("a", 'b'), strings.count("aaaaa", "aa"))
	shows("-a-b- true", "%v %v", strings.replace_all("ab", "", "-"))
	same(strings.trim(strings.trim_space("\t xxaxx "), "x"), "a")
	same(strings.join({strings.to_upper("ñu"), strings.reverse("añb"), strings.repeat("ab", 2)}, "+"), "ÑU+bña+abab")
	same(strings.to_snake_case("parseHTMLFile now"), "parse_html_file_now")
	same(strings.centre_justify(strings.cut("añob", 1, 2), 5, "."), ".ño..")
	assert(strings.equal_fold("Straße Σ", "STRAßE ς") && strings.levenshtein_distance("kitten", "sitting") == 3)

	pool: strings.Intern
	assert(raw_data(strings.intern_get(&pool, "ab") or_else "") == raw_data(strings.intern_get(&pool, strings.clone("ab")) or_else "?"))

	b := strings.builder_make()
	strings.write_int(&b, -3)
	strings.write_rune(&b, '€')
	fmt.sbprintf(&b, "%3s", "x")
	same(strings.to_string(b), "-3€  x")

	assert(utf8.rune_count("a€😀") == 3 && !utf8.valid_string("\xed\xa0\x80") && !utf8.valid_string("\xc0\x80") && !utf8.full_rune("\xe2\x82"))
	units: [3]u16
	assert(utf16.encode_string(units[:], "a😀") == 3 && units == {'a', 0xd83d, 0xde00})
	assert(unicode.is_letter('日') && unicode.is_upper('Ā') && unicode.is_lower('ā') && unicode.is_digit('٣') && unicode.is_punct('¿') && unicode.to_upper('ā') == 'Ā')
}

streams :: proc() {
	source: strings.Reader
	backing: [16]byte
	scanner: bufio.Scanner
	bufio.scanner_init_with_buffer(&scanner, strings.to_reader(&source, "one\r\n\nthe third line\nend"), backing[:])
	lines: [dynamic]string
	for bufio.scan(&scanner) {
		append(&lines, strings.clone(bufio.scanner_text(&scanner)))
	}
	shows(`["one", "", "the third line", "end"] nil`, "%v %v", lines, bufio.scanner_error(&scanner))

	buffer: bytes.Buffer
	shows("3 None", "%v %v", io.copy_n(bytes.buffer_to_stream(&buffer), strings.to_reader(&source, "abcdef"), 3))
	assert(bytes.equal(bytes.buffer_to_bytes(&buffer), {'a', 'b', 'c'}))
}

main :: proc() {
	context.allocator = context.temp_allocator
	numbers()
	directives()
	values()
	conversions()
	text()
	streams()
}
