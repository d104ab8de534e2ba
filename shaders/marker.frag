#version 330 core
// The shapes of paint_marker, by their distance fields. detail = (sprite size, radius, Shape, stroke or halo width)

uniform float pixel_ratio;
uniform vec4 second_colour;  // The halo.
flat in vec4 colour;
in vec4 detail;
out vec4 result;

const float pi = 3.14159265;

// A star with `tips` tips, the first pointing up, whose edges run in to `inner` times the radius half-way between them.
float star(vec2 p, float tips, float radius, float inner) {
  float half_turn = pi / tips;
  float angle = abs(mod(atan(p.x, p.y + 1e-6) + half_turn, 2.0 * half_turn) - half_turn);
  vec2 from_tip = length(p) * vec2(sin(angle), cos(angle)) - vec2(0.0, radius);
  vec2 edge = inner * radius * vec2(sin(half_turn), cos(half_turn)) - vec2(0.0, radius);
  vec2 offset = from_tip - edge * clamp(dot(from_tip, edge) / dot(edge, edge), 0.0, 1.0);
  return length(offset) * sign(edge.x * from_tip.y - edge.y * from_tip.x);
}

float strokes(vec2 p, float radius) {
  p = abs(p);
  return length(vec2(max(max(p.x, p.y) - radius, 0.0), min(p.x, p.y)));
}

void main() {
  vec2 p = (gl_PointCoord - 0.5) * detail.x * vec2(1.0, -1.0);
  float radius = detail.y;
  int shape = int(detail.z + 0.5);
  float stroke = detail.w;
  bool stroked = shape == 1 || shape >= 7;
  if (shape == 2 || shape == 7) p = vec2(p.x + p.y, p.y - p.x) * 0.70710678;
  if (shape == 4) p = -p;

  float outside = length(p) - radius;
  if (shape == 1) outside = abs(outside + stroke / 2.0) - stroke / 2.0;
  if (shape >= 7) outside = strokes(p, radius - stroke / 2.0) - stroke / 2.0;
  if (shape >= 2 && shape <= 6) {
    float tips = shape == 6 ? 5.0 : shape == 3 || shape == 4 ? 3.0 : 4.0;
    outside = star(p, tips, shape == 2 ? radius * 1.1 : radius, shape == 6 ? 0.45 : cos(pi / tips));
  }

  float body = colour.a * clamp(0.5 - outside * pixel_ratio, 0.0, 1.0);
  float halo = stroked ? 0.0 : colour.a * clamp(0.5 - (outside - stroke) * pixel_ratio, 0.0, 1.0);
  result = vec4(colour.rgb, 1.0) * body + vec4(second_colour.rgb, 1.0) * halo * (1.0 - body);
}
