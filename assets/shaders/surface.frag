uniform sampler2D palette;
uniform vec2 levels;     // value * x + y is a whole number on each isoline
uniform vec2 shades;     // value * x + y is the place along the palette
uniform vec4 ink;        // if opaque, the colour of isolines on a plain surface
uniform bool inkAlone;   // draw only those, on white, to be multiplied in
uniform float lineWidth; // in pixels
uniform float front;     // greater values are not yet reached
uniform float frontWidth;
uniform bool bands;
uniform bool regions;
uniform vec3 bare; // the colour where there is no value
#ifdef OWN_COLORS
uniform sampler2D ownColors; // for each pixel, premultiplied by how much of it they cover
uniform float fading;        // of those colours, where there is no value
#endif

in vec3 normal;
in float value;      // from 0 to 1 across the field's own range
flat in float label; // negative where there is no value
#ifdef SPLATS
in vec2 disc;
flat in float rimDepth;
#endif

out vec4 pixel;

// coverage is how much of a pixel lies under a line of some width, so many pixels away.
float coverage(float away, float width) {
    return clamp(0.5 * width + 0.5 - away, 0.0, min(width, 1.0));
}

vec3 fieldColor(float level) {
    float size = float(textureSize(palette, 0).x);
    float t = bands ? (floor(max(level, levels.y)) + 0.5 - levels.y) / levels.x : value;
    t = clamp(t * shades.x + shades.y, 0.0, 1.0);
    float texel = regions ? mod(label, size) : t * (size - 1.0);
    return textureLod(palette, vec2((texel + 0.5) / size, 0.5), 0.0).rgb;
}

// lineColor is a darker shade of the colour, or a lighter one if it is nearly black.
vec3 lineColor(vec3 color) {
    float luma = dot(color, vec3(0.3, 0.59, 0.11));
#ifdef OWN_COLORS // a texture has detail of its own, from which a line must stand out further
    return mix(color * 0.3 + 0.7, color * 0.2, smoothstep(0.39, 0.41, luma));
#else
    return mix(color * 0.7 + 0.36, color * vec3(0.42, 0.36, 0.42), smoothstep(0.235, 0.245, luma));
#endif
}

void main() {
    float slope = max(length(vec2(dFdx(value), dFdy(value))), 1e-12);
#ifdef SPLATS
    if (dot(disc, disc) > 1.0) discard;
    gl_FragDepth = gl_FragCoord.z + rimDepth * dot(disc, disc); // of those that overlap, the nearest centre shows
#endif
    float level = value * levels.x + levels.y;
#ifdef OWN_COLORS
    vec4 own = texelFetch(ownColors, ivec2(gl_FragCoord.xy), 0);
    vec3 color = own.a > 0.0 ? own.rgb / own.a : bare;
    vec3 unreached = mix(color, bare, fading);
#else
    vec3 color = fieldColor(level);
    vec3 unreached = bare;
#endif

    float nearest = round(level);
    float apart = 1.0 / (slope * levels.x); // pixels between isolines
    float line = coverage(abs(level - nearest) * apart, lineWidth);
    line *= smoothstep(1.0, 3.0, apart / max(lineWidth, 1.0)); // crowded lines fade, and make no moire
    line *= step(levels.y + 1e-3, nearest);                    // the lowest value is no isoline
    color = ink.a > 0.0 ? mix(vec3(0.96), ink.rgb, line) : mix(color, lineColor(color), line);

    float pastFront = (value - front) / slope;
    color = mix(color, unreached, clamp(pastFront + 0.5, 0.0, 1.0));
    color = mix(color, vec3(1.0), coverage(abs(pastFront), frontWidth));

    if (inkAlone) {
        pixel = vec4(mix(vec3(1.0), ink.rgb, label < 0.0 || pastFront > 0.0 ? 0.0 : line), 1.0);
        return;
    }
    vec3 n = normalize(gl_FrontFacing ? normal : -normal);
    pixel = vec4(lit(label < 0.0 ? unreached : color, n), 1.0);
}
