// Each instance is a segment, drawn as a rectangle that faces the eye. A dot has no length.
layout(location = 0) in vec3 start;
layout(location = 1) in vec3 end;

uniform vec2 halfTile; // in pixels
uniform float radius;  // in pixels
uniform float lift;    // pixels towards the eye, so that the surface does not bury the stroke
uniform float perspective;

out vec2 place; // pixels along and across the segment, from its start
flat out float span;

vec4 lifted(vec3 position) {
    vec4 eye = view * vec4(position, 1.0);
    float pixel = (projection * eye).w / (halfTile.y * abs(projection[1][1]));
    vec3 toEye = mix(vec3(0.0, 0.0, 1.0), -normalize(eye.xyz), perspective);
    return projection * vec4(eye.xyz + toEye * lift * pixel, 1.0);
}

void main() {
    vec4 a = lifted(start), b = lifted(end);
    vec2 chord = (b.xy / b.w - a.xy / a.w) * halfTile;
    span = length(chord);
    vec2 forward = span > 1e-3 ? chord / span : vec2(1.0, 0.0);

    bool atEnd = gl_VertexID >= 2;
    vec2 corner = (radius + 1.0) * vec2(atEnd ? 1.0 : -1.0, gl_VertexID % 2 == 0 ? -1.0 : 1.0);
    place = corner + vec2(atEnd ? span : 0.0, 0.0);

    vec4 centre = atEnd ? b : a;
    vec2 offset = corner.x * forward + corner.y * vec2(-forward.y, forward.x);
    gl_Position = vec4(centre.xy / centre.w + offset / halfTile, centre.z / centre.w, 1.0);
    gl_ClipDistance[0] = min(a.w, b.w) > 0.0 ? dot(kept, vec4(atEnd ? end : start, 1.0)) : -1.0;
}
