# The right triangle (0,0), (u,0), (0,v). Its altitude from the right angle has the foot (h,k),
# and the circle through the midpoints of its sides has the centre (a,b).
h,k,a,b,u,v
0
h*u = k*v,
h*v + k*u = u*v,
(a - u/2)^2 + b^2 = a^2 + (b - v/2)^2,
(a - u/2)^2 + b^2 = (a - u/2)^2 + (b - v/2)^2
