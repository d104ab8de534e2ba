#version 330 core
// The points of the data, of which there are many: a plain disc. detail = (sprite size, radius, -, -)

uniform float pixel_ratio;
flat in vec4 colour;
in vec4 detail;
out vec4 result;

void main() {
  float outside = length(gl_PointCoord - 0.5) * detail.x - detail.y;
  result = vec4(colour.rgb, 1.0) * colour.a * clamp(0.5 - outside * pixel_ratio, 0.0, 1.0);
}
