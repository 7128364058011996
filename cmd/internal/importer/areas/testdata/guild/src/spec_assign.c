ASSIGNMOB(1300, guild_guard);
ASSIGNMOB(1301, guild);
ASSIGNMOB(1302, receptionist);
ASSIGNOBJ(1300, bank);
ASSIGNOBJ(1301, gen_board);
