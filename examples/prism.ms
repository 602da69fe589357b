# Three-colourings of the prism: the triangles a,b,c and d,e,f, joined by ad, be and cf.
# A colour is a cube root of unity; u^2 + u*v + v^2 = 0 says that u and v differ.
a,b,c,d,e,f
0
a^3 - 1, b^3 - 1, c^3 - 1, d^3 - 1, e^3 - 1, f^3 - 1,
a^2 + a*b + b^2, b^2 + b*c + c^2, c^2 + c*a + a^2,
d^2 + d*e + e^2, e^2 + e*f + f^2, f^2 + f*d + d^2,
a^2 + a*d + d^2, b^2 + b*e + e^2, c^2 + c*f + f^2
