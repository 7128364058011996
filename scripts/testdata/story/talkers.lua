local dialogue = require("lib.rpg.dialogue")

mud.thing("sage", {
  name = "the sage", creature = true, dialogue = "sage", max_hp = 500, damage = 1, topics = { rain = "It is wet." },
})
mud.spawn("sage", "hall")
mud.thing("mute", { name = "a mute", creature = true, dialogue = "saeg" })

mud.thing("errand", {
  name = "Errand",
  steps = {
    { action = "give", target = "pie", to = "sage", hint = "Bring a pie." },
    { action = "talk", target = "sage", hint = "Talk again." },
  },
  gold = 7,
})

dialogue.define("sage", {
  start = {
    { to = "thanks", when = { after_quest = "errand" } },
    { to = "again", when = { remembers = "met sage" } },
    "hello",
  },
  nodes = {
    hello = {
      act = "$creature look[s] $player up and down.", say = "Hello, $n.", remember = "met sage",
      choices = {
        { text = "Tell me about work.", to = "work", when = { before_quest = "errand" } },
        { text = "No trouble, here is gold.", costs = 5, gives = "hat", reply = "Have a hat.", to = "hello" },
        { text = "Teach me.", once = true, xp = 10, reply = "Breathe.", to = "hello" },
        { text = "Here is a pie.", when = { on_quest = "errand", step = 1, has = "pie" }, takes = "pie" },
        { text = "Take two hats.", takes = { hat = 2 }, gold = 1, when = function(player) return player.gold == 0 end },
        { text = "You are a fraud!", words = "liar", fight = true },
        { text = "Show me a trick.", scene = "trick", unless = { level = 2 } },
      },
    },
    again = { say = "You again.", choices = "hello" },
    work = {
      say = function(player) return "I am hungry, " .. player.name .. "." end,
      choices = {
        { text = "Yes, I will go.", quest = "errand", reply = "Hurry." },
        { text = "I will not, for I have no time.", to = "hello" },
      },
    },
    thanks = { say = "That was a good pie." },
    secret = { say = "Psst.", entry = true },
  },
})
