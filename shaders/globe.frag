#version 330 core
// The ball, darker towards its limb. detail = (x and y in radii, radius, -)

uniform float pixel_ratio;
uniform vec4 second_colour;  // At the limb.
flat in vec4 colour;
in vec4 detail;
out vec4 result;

void main() {
  float squared = dot(detail.xy, detail.xy);
  float inside = clamp(0.5 + (1.0 - sqrt(squared)) * detail.z * pixel_ratio, 0.0, 1.0);
  result = vec4(mix(colour.rgb, second_colour.rgb, squared * squared), 1.0) * inside;
}
