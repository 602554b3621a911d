// Structs, arrays, strings, slices, unions and `any`: literals, copies, equality and aliasing.
#+feature dynamic-literals
package aggregates

id :: #force_no_inline proc(x: $T) -> T { return x }

Point :: struct {x, y: int}
Named :: struct {using point: Point, name: string, weight: f32}
Shape :: union {Point, f32, string}

origin := Named{y = 2, name = "origin"}
linked := struct {next: ^Point, all: []Shape, some: any}{&Point{3, 4}, {Point{5, 6}, "seven"}, 8}

literals :: proc() {
	assert(origin.point == {0, 2} && linked.next.y == 4 && linked.some.(int) == 8)
	assert(len(linked.all) == 2 && linked.all[0].(Point).y == 6 && linked.all[1] == "seven")
	two := id(2)
	ranged := [?]int{0 = 1, 2..=3 = two, 5..<100 = two + 1}
	assert(len(ranged) == 100 && ranged[1] == 0 && ranged[3] == 2 && ranged[99] == 3)
	for i in 0..<2 {
		fresh, zeroed := []int{1, 2}, Named{x = i}
		assert(fresh[0] == 1 && zeroed.y == 0)
		fresh[0], zeroed.y = 9, 9
	}
	kept: []int
	if two == 2 { kept = {two, 3} }
	{ other := [4]int{7, 7, 7, 7}; assert(id(&other)[3] == 7) }
	assert(kept[0] == 2 && kept[1] == 3)
	numbers := [dynamic]int{0 = 1, 1 = two, 4 = 5}
	defer delete(numbers)
	assert(len(numbers) == 5 && cap(numbers) >= 5 && numbers[1] == 2 && numbers[3] == 0)
	small := [dynamic; 4]u8{1, u8(two)}
	assert(len(small) == 2 && cap(small) == 4 && small[1] == 2 && len(small[1:]) == 1)
	ages := map[string]int{"a" = 1, "b" = two}
	defer delete(ages)
	ages["a"] += 2
	ages["c"] += 4
	total := 0
	for _, &age in ages { age *= 2 }
	for key, age in ages { total += age * len(key) }
	assert(total == 18 && "b" in ages && (ages["d"] or_else 9) == 9 && &ages["d"] == nil)
}

aliasing :: proc() {
	p := Point{1, 2}
	p = {p.y, p.x}
	p.x, p.y = p.y + 10, p.x
	q := Point{5, 6}
	p, q = q, p
	assert(p == {5, 6} && q == {11, 2})
	flipped :: proc(p: Point) -> (r: Point) { r.x = p.y; r.y = p.x; return }
	p = flipped(p)
	change :: proc(copy: Point, original: ^Point) -> int { original.x += 1; return copy.x }
	assert(change(p, &p) == 6 && p.x == 7)
	first :: proc(p: Point, _: int) -> int { return p.x }
	assert(first(p, change(p, &p)) == 7)
	row, i := [3]int{1, 2, 3}, 0
	i, row[i] = 2, 9
	assert(row == {9, 2, 3})
	shape: Shape = Point{1, 2}
	shape = f32(shape.(Point).y)
	assert(shape == f32(2))
	window := [8]int{1, 2, 3, 4, 5, 6, 7, 8}
	(^[6]int)(&window[2])^ = (^[6]int)(&window[0])^
	assert(window == {1, 2, 1, 2, 3, 4, 5, 6} && window[id(-1) & 7] == 6 && window[id(-1) %% 8] == 6)
	big: [5000]int
	big[4999] = 1
	other := big
	big[4999] = 2
	assert(other[4999] == 1 && other != big && id(big) == big)
}

texts :: proc() {
	s := id("héllo")
	assert(len(s) == 6 && s[0] == 'h' && s[1:3] == "é" && s[3:] == "llo" && s[:0] == "" && s != "")
	assert(s < "i" && s > "h" && s >= s && string(transmute([]u8)s) == s && raw_data(s)[5] == 'o')
	c := id(cstring("tin"))
	assert(len(c) == 3 && string(c) == "tin" && c == "tin" && c != nil && c < "tio")
	wide := id(string16("a😺"))
	count := 0
	for r in wide { count += int(r) }
	assert(len(wide) == 3 && wide[1] == 0xd83d && count == 'a' + '😺' && wide[:1] == "a")
	bytes: [3]u8 = "abc"
	many := ([^]u8)(&bytes)
	assert(many[2] == 'c' && string(many[1:3]) == "bc" && many[1:][1] == 'c' && (&bytes)[1:][0] == 'b')
	none: []int
	assert(none == nil && len(none[:]) == 0 && bytes[:0] != nil)
}

equality :: proc() {
	Padded :: struct {a: u8, b: u64}
	dirty := transmute(Padded)[size_of(Padded)]u8{0 = 1, 2 = 99}
	assert(dirty == Padded{1, 0} && dirty != {2, 0})
	letters := [2]u8{'a', 'b'}
	zero := id(f32(0))
	a, b := Named{{1, 2}, "ab", zero}, Named{{1, 2}, string(letters[:]), -zero}
	assert(a == b && [20]Named{0..<20 = a} == [20]Named{0..<20 = b} && Shape(a.name) == Shape(b.name))
	b.weight = zero / zero
	assert(b != b && Shape(zero) != Shape(Point{}) && id(Shape{}) == nil && Shape(zero) != nil)
}

unions :: proc() {
	shape: Shape = Point{1, 2}
	number, is_number := shape.(f32)
	assert(number == 0 && !is_number && (shape.(string) or_else "no") == "no")
	switch &variant in shape {
	case Point:       variant.x = 5
	case f32, string: unreachable()
	}
	if point, ok := &shape.(Point); ok { point.y += 1 }
	(&shape.(Point)).x += 1
	assert(shape.(Point) == {6, 3})
	shape = nil
	#partial switch _ in shape {
	case Point: panic("nil has no variant")
	case nil:   number = 1
	}
	pointer: Maybe(^f32)
	assert(pointer == nil && size_of(pointer) == size_of(rawptr))
	pointer = &number
	assert(pointer.?^ == 1 && pointer != nil)
	Never_Nil :: union #no_nil {bool, int}
	assert(id(Never_Nil{}).(bool) == false && id(Never_Nil(3)).(int) == 3)
	nested: Maybe(Shape) = Shape("deep")
	assert(nested.?.(string) == "deep")
	raw: struct #raw_union {whole: u32, halves: [2]u16} = {whole = 0x20001}
	assert(raw.halves[1] == 2)
}

anything :: proc() {
	weigh :: proc(values: ..any) -> (total: int) {
		for value in values {
			switch v in value {
			case int:       total += v
			case Point:     total += v.y
			case f32, bool: total += 100 if v.id == bool else 200
			case:           total += 1000 if v == nil else 2000
			}
		}
		return
	}
	x := 1
	assert(weigh(x, x + 1, Point{0, 4}, true, nil, "text") == 3107)
	view: any = x
	x = 5
	_, is_float := view.(f64)
	assert(view.(int) == 5 && !is_float && view.data == &x && view.id == typeid_of(int))
	assert(type_info_of(id(typeid_of(Point))).size == size_of(Point))
	sum :: proc(p: Point) -> int { return p.x + p.y }
	move :: proc(p: ^Point) { p.x += 1 }
	Inner :: struct {tag: u8, using named: Named}
	inner := Inner{x = 1, y = 2}
	move(&inner)
	a, b := expand_values(inner.point)
	assert(sum(inner) == 4 && a == 2 && b == 2)
}

loose_ends :: proc() {
	doubled :: proc(value: union { int, string }) -> int {
		#partial switch &held in value {
		case int:
			held *= 2
			return held + value.(int)
		}
		return 0
	}
	assert(doubled(5) == 15)

	first: enum { Near, Far } = .Far
	second: enum { Near, Far } = first
	assert(second == .Far && typeid_of(type_of(first)) == typeid_of(type_of(second)))
	#assert(type_of(first) != (enum { Far, Near }))

	Version :: bit_field u16 { minor: u8 | 8, major: u8 | 8 }
	wide := u64(0x7_0302)
	assert(Version(wide).major == 3 && i64(Version(wide)) == 0x302)
}

huge: struct { cells: [1 << 22]i32, count: int }

// Each of these values is larger than the stack.
assigned_in_place :: proc() {
	huge = {count = 3}
	huge.cells = -1
	assert(huge.cells[7] == -1)
	huge.cells = huge.cells[0] + i32(huge.count)
	assert(huge.cells[0] == 2 && huge.cells[len(huge.cells) - 1] == 2)
}

main :: proc() {
	assigned_in_place()
	loose_ends()
	literals()
	aliasing()
	texts()
	equality()
	unions()
	anything()
}
