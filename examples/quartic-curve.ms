a,b,c,d
0
b*c - a*d,
c^3 - b*d^2,
a*c^2 - b^2*d,
b^3 - a^2*c
