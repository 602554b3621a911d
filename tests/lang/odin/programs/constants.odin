// Constants, layouts, and declarations that come in any order.
#+feature integer-division-by-zero:zero using-stmt
package constants

import "base:runtime"

#assert(LAST == 7 && #defined(CHOSEN) && !#defined(NOT_CHOSEN))
LAST :: CHOSEN + 1
when FIRST > 2 { CHOSEN :: FIRST * 2 } else { NOT_CHOSEN :: 0 }
when true { FIRST :: len(Direction) - 1 }
Direction :: enum u8 { North = 1, East = North << 1, South = East * 2, West = Direction.South + .South }

#assert((1 << 200) >> 198 == 4 && u128(1e30) == 1_000_000_000_000_000_000_000_000_000_000)
#assert(i64(1e18 + 9) == 1_000_000_000_000_000_009 && transmute(u8)bit_set[4..<6; u8]{5} == 2)
#assert(-7 / 2 == -3 && -7 % 2 == -1 && -7 %% 2 == 1 && 7 / 2.0 == 3.5 && 'a' + 1 == 'b')
#assert(~u8(1) == 254 && ~i8(1) == -2 && f64(f32(0.1)) != 0.1 && int(f32(2.75)) == 2)
#assert((1 + 2i) * (3 - 1i) == 5 + 5i && 1i * 1j == 1k && abs(3 + 4i) == 5)
#assert(transmute(u32)f32(1) == 0x3f80_0000 && transmute(u16)u16be(1) == 256)
#assert("ab" + "cd" == "abcd" && "abcd"[1:3] == "bc" && "a" < "b" && len(string16("é😺")) == 3)
#assert(u8(max(Direction)) == 8 && clamp(9, 1, 2.5) == 2.5 && #config(UNSET, 3) == 3)
#assert(#hash("123456789", "crc32") == 0xcbf43926 && #hash("123456789", "crc64") == 0x995dc9bbdf1939fa)
#assert(#hash("a", "fnv32a") == 0xe40c292c && #hash("a", "fnv64") == 0xaf63bd4c8601b7be)

Point :: struct { x, y: i16 }
Line :: struct { using from: Point, to: Point, tags: []string }
LINE :: Line{y = 2, to = {3, 4}, tags = {"a", "b"}}
TABLE :: [?]Point{1..=2 = {5, 6}}
#assert(LINE.from == Point{0, 2} && LINE.to.y == 4 && LINE.tags[1] == "b" && len(LINE.tags) == 2)
#assert(len(TABLE) == 3 && TABLE[0].x == 0 && TABLE[2].y == 6)
Directions :: bit_set[Direction]
#assert(~Directions{.North} == {.East, .South, .West} && .East not_in Directions{.North})

WORD :: size_of(rawptr)
#assert(size_of(struct #packed { a: u8, b: u32 }) == 5 && align_of(struct #align(32) { a: u8 }) == 32)
#assert(size_of(struct #raw_union { a: [5]u8, b: u32 }) == 8)
#assert(offset_of(struct #max_field_align(2) { a: u8, b: u32 }, b) == 2)
#assert(size_of(Maybe(^int)) == WORD && size_of(Maybe(u8)) == 2 && size_of(union { u32, u8 }) == 8)
#assert(size_of([dynamic]u8) == 5 * WORD && size_of(map[u8]u8) == 4 * WORD && size_of(typeid) == 8)
#assert(size_of(bit_set[0..<9]) == 2 && size_of(#soa[]Point) == 3 * WORD)

// Each is initialized after what it reads, even through a procedure.
third := sum()
sum :: proc "contextless" () -> int { return first + second }
second := first * 10
first := one()
one :: proc "contextless" () -> int { return 1 }
Ring :: struct { next: ^Ring, value: int }
here: Ring = {&there, 1}
there: Ring = {&here, 2}

State :: proc(n: ^int) -> State
counting :: proc(n: ^int) -> State {
	n^ += 1
	return counting if n^ < 3 else nil
}

tags :: proc() -> []string { return LINE.tags }

untyped :: proc(n: uint, yes: bool) {
	narrow: u8 = 1 << n
	wide: u64 = 1 << (n + 32) - 1
	half: f32 = (1 if yes else 3) / 2
	flag: b32 = n > 3 && !(n > 9)
	assert(narrow == 0 && wide == 0xff_ffff_ffff && half == 0.5 && bool(flag))
	assert(type_of(1 << n) == int && type_of(1 if yes else 2.5) == f64)
}

columns :: proc(k: int) {
	rows: #soa[2][3]int
	empty: #soa[2][0]int
	for _ in empty[1] { unreachable() }
	rows[1][k] = 5
	rows[1].xy += {1, 2}
	for &cell in rows[1] { cell *= 2 }
	assert(rows[1] == {2, 4, 10} && rows[0] == 0 && &rows[:][1][k] == &rows.z[1])
}

conversions :: proc(zero: int) {
	Turn :: distinct matrix[2, 2]f32
	plain: matrix[2, 2]f32 = Turn(2)
	pair: complex64 = complex(plain[1, 1], 3)
	four: quaternion128 = pair
	assert(four == 2 + 3i)
	units := [2]u16{'a', 0}
	wide: cstring16 = raw_data(&units)
	back: [^]u16 = wide
	assert(len(wide) == 1 && back[0] == 'a' && int(transmute(uintptr)rawptr(max(uintptr))) == -1)
	n := 7
	n %= zero
	assert(n == 7 && n / zero == 0 && n / (zero + 2) == 3)
	using runtime
	assert(size_of(Raw_Slice) == 2 * WORD)
}

own_context :: proc "c" () -> int {
	derived :: proc() -> type_of(context) {
		context.user_index = 4
		return context
	}
	context = derived()
	return context.user_index
}

main :: proc() {
	infinity: f64 = 1e5000
	assert(transmute(u64)infinity == 0x7ff << 52)
	assert(third == 11 && here.next.next.value == 1 && tags()[0] == "a")
	assert(later() == SOON + 1)
	later :: proc() -> int { return SOON + 1 }
	when size_of(int) > 1 { SOON :: 4 }
	n := 0
	for state: State = counting; state != nil; { state = state(&n) }
	assert(n == 3 && own_context() == 4)
	untyped(8, true)
	columns(2)
	conversions(0)
}
