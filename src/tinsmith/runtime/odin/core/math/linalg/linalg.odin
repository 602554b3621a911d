// Vectors, which are arrays, and matrices and quaternions.
package linalg

import "base:builtin"
import "base:intrinsics"
import "core:math"
import "core:slice"

PI :: math.PI; TAU :: math.TAU; RAD_PER_DEG :: math.RAD_PER_DEG; DEG_PER_RAD :: math.DEG_PER_RAD

Vector2f32 :: [2]f32; Vector3f32 :: [3]f32; Vector4f32 :: [4]f32
Vector2f64 :: [2]f64; Vector3f64 :: [3]f64; Vector4f64 :: [4]f64
Matrix2f32 :: matrix[2, 2]f32; Matrix3f32 :: matrix[3, 3]f32; Matrix4f32 :: matrix[4, 4]f32
Matrix2f64 :: matrix[2, 2]f64; Matrix3f64 :: matrix[3, 3]f64; Matrix4f64 :: matrix[4, 4]f64
Matrix4x4f32 :: Matrix4f32
Quaternionf32 :: quaternion128; Quaternionf64 :: quaternion256

MATRIX3F32_IDENTITY    :: Matrix3f32(1)
MATRIX4F32_IDENTITY    :: Matrix4f32(1)
QUATERNIONF32_IDENTITY :: Quaternionf32(1)

transpose        :: intrinsics.transpose
outer_product    :: intrinsics.outer_product
hadamard_product :: intrinsics.hadamard_product
matrix_flatten   :: intrinsics.matrix_flatten

// The type of a vector's components. A scalar is its own only component.
@(private) Elem :: intrinsics.type_elem_type

@(private)
parts :: proc "contextless" (v: ^$T) -> []Elem(T) {
	return ([^]Elem(T))(v)[:size_of(T) / size_of(Elem(T))]
}

@(private)
each :: proc "contextless" (a: $T, f: proc "contextless" (x: f64) -> f64) -> (r: T) {
	r = a
	for &x in parts(&r) {
		x = Elem(T)(f(f64(x)))
	}
	return
}

dot :: proc "contextless" (a, b: $T) -> (sum: Elem(T)) {
	a, b := a, b
	for x, i in parts(&a) {
		sum += x * parts(&b)[i]
	}
	return
}

min_double :: proc "contextless" (a, b: $T) -> T {
	a, b := a, b
	for &x, i in parts(&a) {
		x = builtin.min(x, parts(&b)[i])
	}
	return a
}

max_double :: proc "contextless" (a, b: $T) -> T {
	a, b := a, b
	for &x, i in parts(&a) {
		x = builtin.max(x, parts(&b)[i])
	}
	return a
}

min_single :: proc "contextless" (a: $T) -> Elem(T) { a := a; return slice.min(parts(&a)) }
max_single :: proc "contextless" (a: $T) -> Elem(T) { a := a; return slice.max(parts(&a)) }
min_triple :: proc "contextless" (a, b, c: $T) -> T { return min_double(a, min_double(b, c)) }
max_triple :: proc "contextless" (a, b, c: $T) -> T { return max_double(a, max_double(b, c)) }

min :: proc{min_single, min_double, min_triple}
max :: proc{max_single, max_double, max_triple}

array_cast :: proc "contextless" (v: $A/[$N]$T, $Elem_Type: typeid) -> (w: [N]Elem_Type) {
	for x, i in v {
		w[i] = Elem_Type(x)
	}
	return
}

to_f32 :: proc "contextless" (v: $A/[$N]$T) -> [N]f32 { return array_cast(v, f32) }
to_f64 :: proc "contextless" (v: $A/[$N]$T) -> [N]f64 { return array_cast(v, f64) }
to_i32 :: proc "contextless" (v: $A/[$N]$T) -> [N]i32 { return array_cast(v, i32) }
to_int :: proc "contextless" (v: $A/[$N]$T) -> [N]int { return array_cast(v, int) }

length2    :: proc "contextless" (v: $T) -> Elem(T)    { return dot(v, v) }
length     :: proc "contextless" (v: $T) -> Elem(T)    { return math.sqrt(dot(v, v)) }
distance   :: proc "contextless" (a, b: $T) -> Elem(T) { return length(b - a) }
normalize  :: proc "contextless" (v: $T) -> T          { return v / T(length(v)) }
normalize0 :: proc "contextless" (v: $T) -> T          { return normalize(v) if length(v) != 0 else 0 }
reflect    :: proc "contextless" (i, n: $T) -> T       { return i - n * (2 * dot(n, i)) }
projection :: proc "contextless" (x, normal: $T) -> T  { return dot(x, normal) / dot(normal, normal) * normal }
clamp      :: proc "contextless" (x, a, b: $T) -> T    { return min(max(x, a), b) }
saturate   :: proc "contextless" (x: $T) -> T          { return clamp(x, T(0), T(1)) }
lerp       :: proc "contextless" (a, b, t: $T) -> T    { return a * (1 - t) + b * t }
abs        :: proc "contextless" (a: $T) -> T          { return max(a, -a) }
to_radians :: proc "contextless" (degrees: $T) -> T    { return degrees * RAD_PER_DEG }
to_degrees :: proc "contextless" (radians: $T) -> T    { return radians * DEG_PER_RAD }
mul        :: proc "contextless" (a: $A, b: $B) -> type_of(A{} * B{}) { return a * b }
identity   :: proc "contextless" ($T: typeid/matrix[$N, N]$E) -> T    { return 1 }

unlerp       :: proc "contextless" (a, b, x: $T) -> T         { return (x - a) / (b - a) }
fract        :: proc "contextless" (x: $T) -> T               { return x - floor(x) }
smoothstep   :: proc "contextless" (e0, e1, x: $T) -> T       { t := saturate(unlerp(e0, e1, x)); return t * t * (3 - 2 * t) }
clamp_length :: proc "contextless" (v: $T/[$N]$E, a: E) -> T  { return v if length(v) <= a else normalize0(v) * builtin.max(a, 0) }

refract :: proc "contextless" (i, n: $V/[$N]$E, eta: E) -> V {
	cosine := dot(n, i)
	k := 1 - eta * eta * (1 - cosine * cosine)
	return 0 if k < 0 else i * eta - n * (eta * cosine + math.sqrt(k))
}

angle_between :: proc "contextless" (a, b: $T) -> Elem(T) { return math.acos(builtin.clamp(dot(normalize0(a), normalize0(b)), -1, 1)) }

sqrt  :: proc "contextless" (a: $T) -> T { return each(a, proc "contextless" (x: f64) -> f64 { return math.sqrt(x) }) }
floor :: proc "contextless" (a: $T) -> T { return each(a, proc "contextless" (x: f64) -> f64 { return math.floor(x) }) }
ceil  :: proc "contextless" (a: $T) -> T { return each(a, proc "contextless" (x: f64) -> f64 { return math.ceil(x) }) }
round :: proc "contextless" (a: $T) -> T { return each(a, proc "contextless" (x: f64) -> f64 { return math.round(x) }) }
sin   :: proc "contextless" (a: $T) -> T { return each(a, proc "contextless" (x: f64) -> f64 { return math.sin(x) }) }
cos   :: proc "contextless" (a: $T) -> T { return each(a, proc "contextless" (x: f64) -> f64 { return math.cos(x) }) }
tan   :: proc "contextless" (a: $T) -> T { return each(a, proc "contextless" (x: f64) -> f64 { return math.tan(x) }) }
sign  :: proc "contextless" (a: $T) -> T { return each(a, proc "contextless" (x: f64) -> f64 { return math.sign(x) }) }

vector_cross2 :: proc "contextless" (a, b: $T/[2]$E) -> E { return a.x * b.y - a.y * b.x }
vector_cross3 :: proc "contextless" (a, b: $T/[3]$E) -> T { return {a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x} }
cross :: proc{vector_cross2, vector_cross3}

mix :: lerp
vector_dot :: dot; vector_cross :: cross; vector_length :: length; vector_length2 :: length2
vector_normalize :: normalize; vector_normalize0 :: normalize0

trace :: proc "contextless" (m: $M/matrix[$N, N]$E) -> (sum: E) {
	for i in 0..<N {
		sum += m[i, i]
	}
	return
}

// The determinant of the rows and columns whose bits are clear, by expanding along the first row.
@(private)
minor_of :: proc "contextless" (m: $M/matrix[$N, N]$E, rows, columns: uint) -> (sum: E) {
	row, is_even := intrinsics.count_trailing_zeros(~rows), true
	if row >= N {
		return 1
	}
	for column in uint(0)..<N {
		if columns >> column & 1 == 0 {
			term := m[row, column] * minor_of(m, rows | 1 << row, columns | 1 << column)
			sum, is_even = sum + term if is_even else sum - term, !is_even
		}
	}
	return
}

cofactor :: proc "contextless" (m: $M/matrix[$N, N]$E) -> (r: M) {
	for i in 0..<N * N {
		minor := minor_of(m, 1 << uint(i / N), 1 << uint(i % N))
		r[i / N, i % N] = minor if (i / N + i % N) & 1 == 0 else -minor
	}
	return
}

determinant       :: proc "contextless" (m: $M/matrix[$N, N]$E) -> E { return minor_of(m, 0, 0) }
adjugate          :: proc "contextless" (m: $M/matrix[$N, N]$E) -> M { return M(transpose(cofactor(m))) }
inverse           :: proc "contextless" (m: $M/matrix[$N, N]$E) -> M { return adjugate(m) * (1 / determinant(m)) }
inverse_transpose :: proc "contextless" (m: $M/matrix[$N, N]$E) -> M { return cofactor(m) * (1 / determinant(m)) }

// Transforms of column vectors, in a right-handed space.

matrix4_translate :: proc "contextless" (v: [3]$E) -> matrix[4, 4]E { return {1, 0, 0, v.x, 0, 1, 0, v.y, 0, 0, 1, v.z, 0, 0, 0, 1} }
matrix4_scale     :: proc "contextless" (v: [3]$E) -> matrix[4, 4]E { return {v.x, 0, 0, 0, 0, v.y, 0, 0, 0, 0, v.z, 0, 0, 0, 0, 1} }

matrix2_rotate :: proc "contextless" (angle_radians: $E) -> matrix[2, 2]E {
	s, c := math.sincos(angle_radians)
	return {c, -s, s, c}
}

matrix4_rotate :: proc "contextless" (angle_radians: $E, v: [3]E) -> matrix[4, 4]E {
	s, c := math.sincos(angle_radians)
	a := normalize(v)
	skew := matrix[3, 3]E{0, -a.z, a.y, a.z, 0, -a.x, -a.y, a.x, 0}
	return (matrix[4, 4]E)((matrix[3, 3]E)(c) + skew * s + outer_product(a, a) * (1 - c))
}

matrix4_look_at :: proc "contextless" (eye, centre, up: [3]$E, flip_z_axis := true) -> matrix[4, 4]E {
	f := normalize(centre - eye)
	s := normalize(cross(f, up))
	u := cross(s, f)
	z := -f if flip_z_axis else f
	return {s.x, s.y, s.z, -dot(s, eye), u.x, u.y, u.z, -dot(u, eye), z.x, z.y, z.z, -dot(z, eye), 0, 0, 0, 1}
}

matrix4_perspective :: proc "contextless" (fovy, aspect, near, far: $E, flip_z_axis := true) -> matrix[4, 4]E {
	zoom, z := 1 / math.tan(fovy / 2), E(-1 if flip_z_axis else 1)
	return {zoom / aspect, 0, 0, 0, 0, zoom, 0, 0, 0, 0, z * (far + near) / (far - near), -2 * far * near / (far - near), 0, 0, z, 0}
}

matrix_ortho3d :: proc "contextless" (left, right, bottom, top, near, far: $E, flip_z_axis := true) -> matrix[4, 4]E {
	w, h, d := right - left, top - bottom, far - near
	return {2 / w, 0, 0, -(right + left) / w, 0, 2 / h, 0, -(top + bottom) / h, 0, 0, (-2 if flip_z_axis else 2) / d, -(far + near) / d, 0, 0, 0, 1}
}

matrix4_translate_f32 :: proc "contextless" (v: Vector3f32) -> Matrix4f32                     { return matrix4_translate(v) }
matrix4_scale_f32     :: proc "contextless" (v: Vector3f32) -> Matrix4f32                     { return matrix4_scale(v) }
matrix4_rotate_f32    :: proc "contextless" (angle_radians: f32, v: Vector3f32) -> Matrix4f32 { return matrix4_rotate(angle_radians, v) }

// Rotations as quaternions.

quaternion_angle_axis_f32 :: proc "contextless" (angle_radians: f32, axis: Vector3f32) -> Quaternionf32 {
	return Quaternionf32(quaternion_angle_axis_f64(f64(angle_radians), to_f64(axis)))
}

quaternion_angle_axis_f64 :: proc "contextless" (angle_radians: f64, axis: Vector3f64) -> Quaternionf64 {
	v := normalize(axis) * math.sin(angle_radians / 2)
	return quaternion(w = math.cos(angle_radians / 2), x = v.x, y = v.y, z = v.z)
}

quaternion_angle_axis :: proc{quaternion_angle_axis_f32, quaternion_angle_axis_f64}

quaternion_inverse :: proc "contextless" (q: $Q) -> Q { return 1 / q }

quaternion_mul_vector3 :: proc "contextless" (q: $Q, v: $V/[3]$E) -> V {
	axis := V{q.x, q.y, q.z}
	return v + 2 * cross(axis, cross(axis, v) + q.w * v)
}
