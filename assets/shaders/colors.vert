layout(location = 0) in vec3 position;
layout(location = 1) in vec3 vertexColor;
layout(location = 2) in vec2 vertexUV; // on a splat, the place in its unit disc

out vec3 tint;
out vec2 uv;
#ifdef SPLATS
uniform float sag;
flat out float rimDepth;
#endif

void main() {
    gl_Position = projection * (view * vec4(position, 1.0));
    gl_ClipDistance[0] = dot(kept, vec4(position, 1.0));
    tint = vertexColor;
    uv = vertexUV;
#ifdef SPLATS
    vec4 behind = gl_Position - sag * projection[2];
    rimDepth = 0.5 * (behind.z / behind.w - gl_Position.z / gl_Position.w);
#endif
}
