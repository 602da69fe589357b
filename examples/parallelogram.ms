x,y,s,t,u,v,w
0
y-w,
(x-u)*w-y*v,
s*y-t*x,
t*(v-u)-w*(s-u)
