-- Talk and moderation in a game with no rooms.
mud.game({ name = "Roomless", channel_history = 3 })
