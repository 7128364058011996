-- The newcomer's quest. Each step teaches a command or two.
mud.thing("quest/last-orders", {
  name = "Last Orders",
  steps = {
    {
      action = "ask", target = "church/sexton",
      hint = 'Find the sexton: west, south, south, east (or just w, s, s, e). Then "ask sexton about bell".',
      done = '"You will want to get in, and to see," says the sexton, "and here is something towards the funeral."',
      gives = { "church/key", "village/candle" }, gold = 10,
    },
    {
      action = "get", target = "village/pie",
      hint = 'Nobody should face rats unfed. The shop is west, north, east. There, "list" and "buy pie". '
        .. 'Your "inventory" (or "i") shows what you carry.',
    },
    {
      action = "get", target = "keep/sword",
      hint = 'Now for a weapon. Go to the market, then north three times to the gatehouse of the keep ("map" helps). '
        .. '"pull lever", go north, and "get sword".',
    },
    { action = "wield", target = "keep/sword", hint = 'It works better in the hand: "wield sword".' },
    {
      action = "visit", target = "crypt/stair",
      hint = "Back to the church: south as far as Church Lane, then east twice. "
        .. 'There, "unlock trapdoor", "open trapdoor" and go "down".',
      done = 'If you cannot see, "light candle".',
    },
    {
      action = "kill", target = "crypt/king",
      hint = 'Follow the drag marks east to the Rat King, and "kill king". You can practise on a rat first. '
        .. 'If a fight goes badly, "eat pie" or "flee".',
    },
    {
      action = "get", target = "crypt/clapper",
      hint = 'The treasury is north of the throne. There, "open chest" and "get clapper from chest".',
    },
    {
      action = "give", target = "crypt/clapper", to = "church/sexton",
      hint = 'Climb up to the churchyard, and "give clapper to sexton".',
      done = "The sexton goes up the tower with it. There is some hammering, a word not often heard in church, "
        .. "and he comes down sucking his thumb.",
    },
    { action = "ring", hint = 'Go into the church, climb up to the belfry, and "pull rope".' },
    {
      action = "talk", target = "village/innkeeper",
      hint = 'Go back to the inn, east of the green, and "talk innkeeper".',
      done = 'She fills her lungs. "TIME, PLEASE!" The regulars rise, weeping with gratitude, '
        .. 'and order one for the road.',
    },
  },
  done = 'Thornwick is yours to explore, $n. Try "score", "wear" something from the forge, and see who else is about '
    .. 'with "who". They say there is a gander, south of the river.',
  gives = { "quest/mug" }, gold = 30, xp = 100,
})

mud.thing("quest/mug", {
  name = "a very well polished mug",
  desc = "You can see your face in it, and in places straight through.",
  drink = "ale", sips = 3, heals = 5,
  personal = true,
})
