module github.com/isoyeta/isoyeta/kriging/internal/asmgen

go 1.26.8

require (
	github.com/mmcloughlin/avo v0.6.0
	golang.org/x/mod v0.42.0 // indirect
	golang.org/x/sync v0.24.0 // indirect
	golang.org/x/tools v0.52.0 // indirect
)
