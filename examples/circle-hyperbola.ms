# A circle and a hyperbola that meet in four real points.
x,y
0
x^2 + y^2 - 4,
x*y - 1
