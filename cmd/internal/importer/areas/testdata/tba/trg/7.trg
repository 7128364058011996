#700
Gull cry~
2 g 100
~
* A tilde ~ in mid-line, and ]] as well.
%echo% A gull screams.
~
#701
Spare~
0 d 1
tide~
say It is out.
~
#702
Rusty~
0 b 1
~
if 1
xyzzy
~
#703
Tide table~
2 d 1
tide~
%echo% It is out %ebb%.
~
$~
