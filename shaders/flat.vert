#version 330 core
// Passes a vertex given in device-independent pixels, with y down, to every fragment shader here.

uniform vec2 picture_size;
uniform float pixel_ratio;

layout(location = 0) in vec2 position;
layout(location = 1) in vec4 colour_in;
layout(location = 2) in vec4 detail_in;  // What it means depends on the fragment shader.

flat out vec4 colour;
out vec4 detail;

void main() {
  gl_Position = vec4((position / picture_size * 2.0 - 1.0) * vec2(1.0, -1.0), 0.0, 1.0);
  gl_PointSize = detail_in.x * pixel_ratio;
  colour = colour_in;
  detail = detail_in;
}
