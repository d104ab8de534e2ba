#version 330 core
// The crowded part of a cloud, as in CloudView::crowd_strength. It is drawn as one triangle over the whole picture.

uniform sampler2D counts;  // The sum of the points' colours, and their number.
uniform float faintest;
uniform float contrast;
uniform float opacity;

out vec4 result;

void main() {
  vec4 sum = texelFetch(counts, ivec2(gl_FragCoord.xy), 0);
  if (sum.a == 0.0) discard;
  float strength = sum.a <= 1.0 ? faintest * sum.a : 1.0 - (1.0 - faintest) * pow(sum.a, -contrast);
  result = vec4(sum.rgb / sum.a, 1.0) * strength * opacity;
}
