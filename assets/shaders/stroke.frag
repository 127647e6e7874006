const int line = 0, ball = 1, arrowhead = 2;

uniform int shape;
uniform float radius;
uniform vec4 color;

in vec2 place;
flat in float span;

out vec4 pixel;

void main() {
    float inside = radius - length(vec2(place.x - clamp(place.x, 0.0, span), place.y));
    if (shape == arrowhead) {
        float reach = min(radius, 0.6 * span) * (1.0 - place.x / max(span, 1e-3));
        inside = min(reach - abs(place.y), min(place.x, span - place.x));
    }
    float alpha = color.a * clamp(inside + 0.5, 0.0, min(2.0 * radius, 1.0));
    if (alpha <= 0.0) discard;

    vec3 shade = color.rgb;
    if (shape == ball) {
        vec2 across = vec2(place.x, -place.y) / radius;
        shade = lit(shade, vec3(across, sqrt(max(1.0 - dot(across, across), 0.0))));
    }
    pixel = vec4(shade, 1.0) * alpha;
}
