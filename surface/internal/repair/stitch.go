package repair

type (
	contact struct{}
	bridge  struct{}
)
