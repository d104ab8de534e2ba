#version 330 core
// A label, a thumbnail or a chart, with premultiplied alpha. detail = (u, v, -, -)

uniform sampler2D image;
in vec4 detail;
out vec4 result;

void main() { result = texture(image, detail.xy); }
