#3000
Whistle~
1 c 3
blow~
wait 1 sec
set isle 3100
set crag 3102
eval place %%%arg.car%%%
if %place%
  %teleport% %actor% %place%
  %force% %actor% look
end
~
#3001
Squeak~
0 b 20
~
wait 2 sec
emote squeaks.
~
$~
