uniform sampler2D image;
uniform bool textured;

in vec3 tint;
in vec2 uv;
#ifdef SPLATS
flat in float rimDepth;
#endif

out vec4 pixel;

void main() {
#ifdef SPLATS
    if (dot(uv, uv) > 1.0) discard;
    gl_FragDepth = gl_FragCoord.z + rimDepth * dot(uv, uv); // as in surface.frag, so that the same splat shows
#endif
    pixel = vec4(textured ? tint * texture(image, uv).rgb : tint, 1.0);
}
