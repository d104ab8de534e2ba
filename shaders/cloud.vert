#version 330 core
// A point of the cloud, from the world to the picture, by the rules of Viewport and CloudView.
// It becomes a dot for dot.frag, or a count in one pixel for fill.frag.

uniform vec3 centre;  // Of the picture, in the world. Taking it off first keeps a close view precise.
uniform mat3 to_eye;
uniform float wrap;
uniform vec2 to_picture;  // From units of the eye to half the picture's sides.
uniform float to_marks;   // From units of the world to pixels, at the marks' scale.
uniform float mark_scale;
uniform float pixel_ratio;
uniform vec2 spacings;  // Points that lie closer than the first, or as far apart as the second, are for another pass.
uniform float least_spacing;  // Of a dot, which in a thinned cloud stands for many points.
uniform bool counting;
uniform float dot_size;
uniform float least_dot_scale;
uniform float faintest;
uniform float opacity;
uniform vec4 palette[64];  // Four colours each, as whole numbers of 24 bits.

layout(location = 0) in vec4 speck;  // Its place, and the spacing there.
layout(location = 1) in float shade;

flat out vec4 colour;
out vec4 detail;

void main() {
  vec3 eye = to_eye * (speck.xyz - centre) + vec3(0.0, 0.0, 1.0);
  float stretch = sqrt(1.0 - wrap * wrap) / (1.0 + wrap * eye.z);
  float depth = (eye.z + wrap) / (1.0 + wrap * eye.z);
  float facing = clamp(0.3 + 1.4 * depth, 0.25, 1.0);
  float spacing = speck.w * to_marks * stretch;
  bool drawn = depth >= 0.0 && spacing >= spacings.x && spacing < spacings.y;
  gl_Position = drawn ? vec4(eye.xy * stretch * to_picture, 0.0, 1.0) : vec4(9.0, 9.0, 9.0, 1.0);

  int packed_colour = int(palette[int(shade) / 4][int(shade) & 3]);
  vec3 ink = vec3(packed_colour >> 16, (packed_colour >> 8) & 255, packed_colour & 255) / 255.0;
  spacing = max(spacing, least_spacing);
  float size = dot_size * mark_scale * min(min(least_dot_scale + spacing * spacing / 700.0, 0.17 * spacing), 1.5);
  float strength = opacity * min(faintest - 0.13 + spacing / 20.0, 1.0);
  colour = vec4(ink, facing * (counting ? pow(mark_scale * pixel_ratio, 2.0) : strength));
  detail = vec4(size + 1.0 / pixel_ratio, size / 2.0, 0.0, 0.0);
  gl_PointSize = counting ? 1.0 : detail.x * pixel_ratio;
}
