// Command cphm computes and shows geodesic distance on surfaces, by the Closest Point Heat Method.
package main

import (
	"os"

	"github.com/cphm-go/cphm/app"
	"github.com/cphm-go/cphm/cli"
	"github.com/cphm-go/cphm/internal/sys/quiet"
	_ "github.com/cphm-go/cphm/internal/sys/threads" // small threads under a ulimit
)

func main() {
	quiet.End()
	os.Exit(cli.Main(os.Args[1:], app.Run))
}
