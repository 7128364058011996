package studio

// These only list. An admin's buttons act through "command".

func (s *Studio) who(caller, none) (any, error) { return s.game.Who(), nil }

func (s *Studio) bans(caller, none) (any, error) { return s.game.Auth.Bans.InForce(), nil }
