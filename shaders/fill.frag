#version 330 core

flat in vec4 colour;
out vec4 result;

void main() { result = vec4(colour.rgb, 1.0) * colour.a; }
