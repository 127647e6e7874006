layout(location = 0) in vec3 position;
layout(location = 1) in vec3 vertexNormal;
layout(location = 2) in vec4 paint; // value, label, and the place on a splat

out vec3 normal;
out float value;
flat out float label;
#ifdef SPLATS
uniform float sag; // how far back a splat's rim counts as lying
out vec2 disc;
flat out float rimDepth;
#endif

void main() {
    gl_Position = projection * (view * vec4(position, 1.0));
    gl_ClipDistance[0] = dot(kept, vec4(position, 1.0));
    normal = mat3(view) * vertexNormal;
    value = paint.x;
    label = paint.y;
#ifdef SPLATS
    disc = paint.zw;
    vec4 behind = gl_Position - sag * projection[2];
    rimDepth = 0.5 * (behind.z / behind.w - gl_Position.z / gl_Position.w);
#endif
}
