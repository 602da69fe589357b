k,x,y,z
0
x^3 - k*x^2 + 4*x - 1,
y^3 - k*y^2 + 4*y - 1,
z^3 - k*z^2 + 4*z - 1,
x > y, y > z, z > 0
