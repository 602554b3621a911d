// The bundled library's JSON, regular expressions, dates, channels and lists.
package library_formats

import "core:container/intrusive/list"
import "core:encoding/json"
import "core:fmt"
import "core:math/linalg"
import "core:mem"
import "core:slice"
import "core:slice/heap"
import "core:sort"
import "core:strings"
import "core:sync/chan"
import "core:text/regex"
import "core:thread"
import "core:time/datetime"

same :: proc(value: any, expected: string, loc := #caller_location) {
	assert(fmt.tprint(value) == expected, fmt.tprint(value), loc)
}

Side :: enum {Left, Right}

Record :: struct {
	name: string `json:"id"`,
	note: string `json:"note,omitempty"`,
	hidden: int `json:"-"`,
	side: Side,
	sizes: []f32,
	counts: map[string]u64,
	either: union {int, string},
	using _: struct {flag: bool},
}

json_text :: proc() {
	TEXT :: `{"id":"a\"\u0001","side":1,"sizes":[1.50000000],"counts":{"k":18446744073709551615},"either":"s","flag":true}`
	record: Record
	assert(json.unmarshal_string(TEXT, &record, allocator = context.temp_allocator) == nil)
	assert(record.name == "a\"\x01" && record.side == .Right && record.counts["k"] == max(u64) && record.flag)
	same(string(json.marshal(record, allocator = context.temp_allocator) or_else nil), TEXT)
	same(string(json.marshal([1][]Side{{.Left}}, {pretty = true, use_enum_names = true}, context.temp_allocator) or_else nil), "[\n\t[\n\t\t\"Left\"\n\t]\n]")
	assert(json.unmarshal_string(`{other: [{}], hidden: 3, side: 'Left', /* JSON5 */}`, &record) == nil && record.side == .Left && record.hidden == 0)
	assert(json.unmarshal_string(`{"side": [1]}`, &record).(json.Unsupported_Type_Error).id == Side)
	assert(json.unmarshal_string(`{"side": `, &record) == .Invalid_Data)

	tree, err := json.parse(`[1, -2.5e1, null, {"\ud83d\ude00": "\n"}]`, parse_integers = true)
	items := tree.(json.Array)
	assert(err == nil && items[0].(i64) == 1 && items[1].(f64) == -25 && items[3].(json.Object)["😀"].(string) == "\n")
	json.destroy_value(tree)
	for bad in ([]string{``, `["a"`, `[1 2]`, `{a: 1}`, `"\q"`, `"\u12"`, `"a\`, `{"a": "b", "a": 2}`, `-`, `+1`, strings.repeat("[", 5000, context.temp_allocator)}) {
		_, err = json.parse(bad, .JSON)
		assert(err != nil, bad)
	}
}

matches :: proc(pattern, text: string, flags := regex.Flags{}) -> string {
	it, err := regex.create_iterator(text, pattern, flags)
	defer regex.destroy(it)
	found := "" if err == nil else fmt.tprint(err)
	for capture in regex.match(&it) {
		found = fmt.tprintf("%s%s", found, capture.groups)
	}
	return found
}

patterns :: proc() {
	same(matches(`(\d{1,3}),(\d+)|do(n't)?`, "1234,5 do don't"), "[234,5, 234, 5][do][don't, n't]")
	same(matches(`<.+?>|[^a-c\s]{2,}`, "<a><b> cxyz"), "[<a>][<b>][xyz]")
	same(matches(`^\w\B|É$`, "ab\ncd é", {.Multiline, .Unicode, .Case_Insensitive}), "[a][c][é]")
	same(matches(`(?:a*)*b`, strings.repeat("a", 200, context.temp_allocator)), "")
	same(matches(`(a`, ""), "Expected_Token")
	same(matches(`a{2,1}`, ""), "Invalid_Repetition")
	same(matches(`(a{999}){999}`, ""), "Program_Too_Big")
	expression, _ := regex.create(`b(c?)`)
	capture, ok := regex.match(expression, "ab")
	assert(ok && slice.equal(capture.pos, [][2]int{{1, 2}, {2, 2}}))
	regex.destroy(capture)
	regex.destroy(expression)
}

dates :: proc() {
	ordinal := datetime.components_to_ordinal(2024, 2, 29) or_else 0
	assert(ordinal == 738945 && datetime.day_of_week(ordinal) == .Thursday)
	for day := i64(-200000); day < 200000; day += 97 {
		assert((datetime.date_to_ordinal(datetime.ordinal_to_date(day) or_else {}) or_else 0) == day)
	}
	later := datetime.add(datetime.DateTime{{2015, 1, 24}, {23, 59, 59, 0}, nil}, datetime.Delta{seconds = 1e9}) or_else {}
	assert(later.date == {2046, 10, 3} && later.time == {1, 46, 39, 0})
	assert(datetime.validate(1900, 2, 29) == .Invalid_Day)
}

channels :: proc() {
	for capacity in 0..=2 {
		c, _ := chan.create(chan.Chan(int), capacity, context.allocator)
		sender := thread.create_and_start_with_poly_data(chan.as_send(c), proc(c: chan.Chan(int, .Send)) {
			for i in 0..<20 {
				assert(chan.send(c, i))
			}
			chan.close(c)
		})
		count := 0
		for i in chan.recv(c) {
			assert(i == count)
			count += 1
		}
		thread.destroy(sender)
		assert(count == 20 && !chan.try_send(c, 1) && chan.destroy(c) == nil)
	}
}

small_things :: proc() {
	Item :: struct {value: int, node: list.Node}
	items := [3]Item{{value = 1}, {value = 2}, {value = 3}}
	chain: list.List
	list.push_back(&chain, &items[1].node)
	list.push_back(&chain, &items[2].node)
	list.push_front(&chain, &items[0].node)
	assert(list.pop_back(&chain) == &items[2].node)
	digits, it := 0, list.iterator_tail(chain, Item, "node")
	for item in list.iterate_prev(&it) {
		digits = 10 * digits + item.value
	}
	assert(digits == 21)

	numbers := [?]int{3, 1, 4, 1, 5}
	sort.reverse_sort({
		len = proc(it: sort.Interface) -> int { return 5 },
		less = proc(it: sort.Interface, i, j: int) -> bool { return ([^]int)(it.collection)[i] < ([^]int)(it.collection)[j] },
		swap = proc(it: sort.Interface, i, j: int) { slice.swap(([^]int)(it.collection)[:5], i, j) },
		collection = &numbers,
	})
	assert(numbers == {5, 4, 3, 1, 1})
	later :: proc(a, b: int) -> bool { return a > b }
	assert(heap.is_heap_until(numbers[:], later) == 1)
	heap.make(numbers[:], later)
	heap.pop(numbers[:], later)
	assert(numbers[4] == 1)
	numbers[4] = 0
	heap.push(numbers[:], later)
	assert(numbers[0] == 0 && heap.is_heap(numbers[:], later))
	heap.sort(numbers[:], later)
	assert(numbers == {5, 4, 3, 1, 0})

	vowels, _ := strings.ascii_set_make("aeiou")
	assert(strings.ascii_set_contains(vowels, 'e') && !strings.ascii_set_contains(vowels, 'E'))
	turn := linalg.quaternion_angle_axis(f32(linalg.PI / 2), [3]f32{0, 0, 2})
	assert(linalg.distance(linalg.quaternion_mul_vector3(linalg.quaternion_inverse(turn), [3]f32{0, 1, 0}), [3]f32{1, 0, 0}) < 1e-6)
	assert(linalg.distance(linalg.refract([2]f64{0.8, -0.6}, [2]f64{0, 1}, 0.75), [2]f64{0.6, -0.8}) < 1e-9)
	Bits :: bit_field u8 {side: Side | 2}
	same(Bits{side = .Right}, "Bits{side = Right}")
}

main :: proc() {
	tracker: mem.Tracking_Allocator
	mem.tracking_allocator_init(&tracker, context.allocator)
	context.allocator = mem.tracking_allocator(&tracker)
	json_text()
	patterns()
	dates()
	channels()
	small_things()
	assert(len(tracker.allocation_map) == 0)
}
