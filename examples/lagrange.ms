# The critical points of x*y*z on the ellipsoid x^2 + 2*y^2 + 3*z^2 = 6, with the multiplier l.
l,x,y,z
0
y*z = 2*l*x,
x*z = 4*l*y,
x*y = 6*l*z,
x^2 + 2*y^2 + 3*z^2 = 6
