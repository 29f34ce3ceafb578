* The demand is just what the cheap plant can make, so the price may be anything from 20 to 70.
NAME dispatch
ROWS
 N  cost
 G  demand
COLUMNS
    coal    cost    20  demand  1
    gas     cost    70  demand  1
RHS
    rhs     demand  100
BOUNDS
 UP bound   coal    100
 UP bound   gas     50
ENDATA
