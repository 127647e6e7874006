uniform mat4 view;       // unit ball to the eye's frame
uniform mat4 projection; // the eye's frame to the tile
uniform vec4 kept;       // the half-space that the cut leaves

// lit is a colour under studio lights that move with the eye. The normal is in the eye's frame.
vec3 lit(vec3 color, vec3 normal) {
    const vec3 key = vec3(-0.40, 0.48, 0.781);
    const vec3 fill = vec3(0.80, -0.10, 0.59);
    const vec3 highlight = vec3(-0.227, 0.302, 0.926); // between the key light and the eye, clear of faces seen square on

    float facing = clamp(normal.z, 0.0, 1.0);
    float light = 0.31 + 0.06 * max(normal.y, 0.0)
        + 0.42 * max(-normal.y, 0.0) // from the floor, so that the colour of a face that looks down can be read
        + 0.63 * max(dot(normal, key), 0.0)
        + 0.27 * max(dot(normal, fill), 0.0);
    light *= 0.62 + 0.38 * sqrt(facing); // darker outlines set near parts off from far ones

    // Light that reaches the shade has bounced off the surface, and taken its hue. Without this, yellows turn to mud.
    vec3 albedo = color * color;
    vec3 hue = albedo / max(max(albedo.r, albedo.g), max(albedo.b, 1e-3));
    albedo *= mix(vec3(1.0), hue, 0.8 * max(1.0 - light, 0.0));

    float gloss = max(dot(normal, highlight), 0.0);
    gloss = gloss / (60.0 - 59.0 * gloss); // Schlick's stand-in for the 60th power
    return sqrt(albedo * light + 0.09 * gloss); // a gamma of 2 is near enough to sRGB
}
