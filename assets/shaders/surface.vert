layout(location = 0) in vec3 position;
layout(location = 1) in vec3 vertexNormal;
layout(location = 2) in vec4 paint; // value, label, and the place on a splat

out vec3 normal;
out float value;
flat out float label;
#ifdef SPLATS
out vec2 disc;
#endif

void main() {
    gl_Position = projection * (view * vec4(position, 1.0));
    gl_ClipDistance[0] = dot(kept, vec4(position, 1.0));
    normal = mat3(view) * vertexNormal;
    value = paint.x;
    label = paint.y;
#ifdef SPLATS
    disc = paint.zw;
#endif
}
