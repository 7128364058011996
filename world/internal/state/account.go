package state

// SetAccount gives a stored player the key of its account, as part of the transaction.
func SetAccount(player *Entity, key string) {
	old := player.Account
	player.state.OnRollback(func() { player.Account = old })
	player.Account = key
	player.markDirty()
}
