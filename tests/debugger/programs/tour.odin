package main

import "core:fmt"

Point :: struct { x, y: int }
Color :: enum { Red, Green }
counter := 5

pair :: proc(a: int) -> (int, bool) {
	return a + counter, true
}

factorial :: proc(n: int, label: string) -> int {
	if n <= 1 {
		return 1 // bottom
	}
	return n * factorial(n - 1, label)
}

main :: proc() {
	text := "héllo"
	list: [dynamic]int
	append(&list, 10, 20, 30) // append
	part := list[1:]
	names := []string{"a", "bc"}
	point := Point{1, 2}
	pointer := &point
	color := Color.Green
	colors := bit_set[Color]{.Green}
	either: union { int, f32 } = f32(1.5)
	letter := 'é'
	ages: map[string]int
	ages["ann"] = 31
	weights := [Color]int{.Red = 4, .Green = 5}
	grid := matrix[2, 2]int{1, 2, 3, 4}
	named := struct { using at: Point }{{8, 9}}
	value, ok := pair(2) // pair
	later := 0
	list[1] += 1 // change
	ages["ann"] += 1
	fmt.println(factorial(3, text), names, pointer.x, color, colors, either, letter, ok)
	fmt.println(part[value]) // bounds
}
