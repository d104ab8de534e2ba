#version 330 core
// A smooth line. detail = (distance across, half width, distance along in dash periods, -)

uniform float pixel_ratio;
flat in vec4 colour;
in vec4 detail;
out vec4 result;

void main() {
  float covered = clamp(0.5 + (detail.y - abs(detail.x)) * pixel_ratio, 0.0, min(1.0, 2.0 * detail.y * pixel_ratio));
  result = vec4(colour.rgb, 1.0) * colour.a * covered * step(fract(detail.z), 0.6);
}
