# The paths of a stone thrown from the origin at a fixed speed, with the initial slope t.
t,x,y
0
y = t*x - (1 + t^2)*x^2/4
