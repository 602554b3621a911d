/* Spheres with shadows and reflections, with vectors passed and returned by value. */
#include "bench.h"
#include <math.h>
#include <stdbool.h>

#define SPHERES 20

typedef struct { float x, y, z; } Vector;
typedef struct { Vector origin, direction; } Ray;
typedef struct { Vector centre, colour; float radius, shine; } Sphere;
typedef struct { const Sphere *sphere; float distance; } Hit;

static Sphere scene[SPHERES];

static Vector add(Vector a, Vector b) { return (Vector){a.x + b.x, a.y + b.y, a.z + b.z}; }
static Vector subtract(Vector a, Vector b) { return (Vector){a.x - b.x, a.y - b.y, a.z - b.z}; }
static Vector scale(Vector a, float k) { return (Vector){a.x * k, a.y * k, a.z * k}; }
static float dot(Vector a, Vector b) { return a.x * b.x + a.y * b.y + a.z * b.z; }
static Vector normalize(Vector a) { return scale(a, 1 / sqrtf(dot(a, a))); }
static int to_byte(float x) { return x < 0 ? 0 : x > 1 ? 255 : (int)(x * 255); }

static bool intersect(const Sphere *sphere, Ray ray, float *distance) {
    Vector offset = subtract(sphere->centre, ray.origin);
    float along = dot(offset, ray.direction);
    float square = along * along - dot(offset, offset) + sphere->radius * sphere->radius;
    if (square < 0)
        return false;
    *distance = along - sqrtf(square);
    return *distance > 0.01f;
}

static Hit nearest(Ray ray) {
    Hit best = {NULL, 1e30f};
    for (int i = 0; i < SPHERES; i++) {
        float distance;
        if (intersect(&scene[i], ray, &distance) && distance < best.distance)
            best = (Hit){&scene[i], distance};
    }
    return best;
}

static Vector trace(Ray ray, int depth) {
    Hit hit = nearest(ray);
    if (!hit.sphere)
        return scale((Vector){0.4f, 0.6f, 1}, 0.6f + 0.4f * ray.direction.y);
    Vector point = add(ray.origin, scale(ray.direction, hit.distance));
    Vector normal = normalize(subtract(point, hit.sphere->centre));
    Vector light = normalize(subtract((Vector){8, 12, -4}, point));
    float brightness = dot(normal, light);
    if (brightness < 0 || nearest((Ray){point, light}).sphere)
        brightness = 0;
    Vector colour = scale(hit.sphere->colour, 0.1f + brightness);
    if (depth == 0)
        return colour;
    Vector bounce = subtract(ray.direction, scale(normal, 2 * dot(normal, ray.direction)));
    return add(colour, scale(trace((Ray){point, bounce}, depth - 1), hit.sphere->shine));
}

static Vector random_vector(void) {
    Vector v;
    v.x = (float)random_unit();
    v.y = (float)random_unit();
    v.z = (float)random_unit();
    return v;
}

int main(int argc, char **argv) {
    int side = choose_size(argc, 880, 32);
    for (Sphere *s = scene; s < scene + SPHERES; s++) {
        s->centre = add(scale(random_vector(), 8), (Vector){-4, -4, 6});
        s->colour = random_vector();
        s->radius = 0.6f + (float)random_unit();
        s->shine = 0.6f * (float)random_unit();
    }
    for (int y = 0; y < side; y++)
        for (int x = 0; x < side; x++) {
            Vector through = {(float)x / side - 0.5f, 0.5f - (float)y / side, 1};
            Vector colour = trace((Ray){{0, 0, 0}, normalize(through)}, 4);
            record(to_byte(colour.x) << 16 | to_byte(colour.y) << 8 | to_byte(colour.z));
        }
    return report();
}
