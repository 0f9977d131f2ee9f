// Modehop opens the course in JupyterLab, and exports notebooks as HTML.
// Run it without arguments for its commands.
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"os"
	"os/signal"
	"strconv"
	"syscall"

	_ "modehop" // carries the library and the course
	"modehop/internal/command/lab"
	"modehop/internal/command/report"
	"modehop/internal/command/setup"
)

const usage = `modehop: tempering for distributions with many modes, in Go notebooks

  modehop lab [FOLDER]            open JupyterLab on the course, or on your own copy in FOLDER
  modehop report [NOTEBOOK...]    run notebooks (default: the course) and export them as HTML
  modehop setup                   install the tools now; lab and report do so when they need to

Add --help to a command for its flags.
`

// errUsage reports a command line whose fault has already been explained.
var errUsage = errors.New("bad usage")

func main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM, syscall.SIGHUP)
	err := run(ctx, os.Args[1:], os.Stderr)
	stop()
	switch {
	case err == nil, errors.Is(err, flag.ErrHelp):
	case errors.Is(err, errUsage):
		os.Exit(2)
	case errors.Is(err, context.Canceled):
		fmt.Fprintln(os.Stderr, "modehop: interrupted")
		os.Exit(130)
	default:
		fmt.Fprintln(os.Stderr, "modehop:", err)
		os.Exit(1)
	}
}

func run(ctx context.Context, args []string, log io.Writer) error {
	if len(args) == 0 {
		fmt.Fprint(log, usage)
		return errUsage
	}
	flags := flag.NewFlagSet("modehop "+args[0], flag.ContinueOnError)
	flags.SetOutput(log)
	switch args[0] {
	case "lab":
		return runLab(ctx, flags, args[1:])
	case "report":
		return runReport(ctx, flags, args[1:])
	case "setup":
		return runSetup(ctx, flags, args[1:])
	case "help", "-h", "-help", "--help":
		fmt.Print(usage)
		return nil
	}
	fmt.Fprintf(log, "modehop: unknown command %q\n\n%s", args[0], usage)
	return errUsage
}

func runLab(ctx context.Context, flags *flag.FlagSet, args []string) error {
	options := lab.Options{Log: flags.Output()}
	flags.StringVar(&options.IP, "ip", "127.0.0.1", "listen on this `address`; change it only inside a container")
	flags.IntVar(&options.Port, "port", 8888, "the first `port` to try; 0 takes any")
	flags.BoolVar(&options.NoBrowser, "no-browser", false, "print the address without opening a browser")
	flags.BoolVar(&options.NoCourse, "no-course", false, "open the folder as it is, without copying the course into it")
	folders, err := parse(flags, args, 1)
	if err != nil {
		return err
	}
	if len(folders) == 1 {
		options.Folder = folders[0]
	}
	return lab.Serve(ctx, options)
}

func runReport(ctx context.Context, flags *flag.FlagSet, args []string) error {
	options := report.Options{Log: flags.Output(), Seed: 1}
	if seed := os.Getenv("MODEHOP_SEED"); seed != "" {
		var err error
		if options.Seed, err = strconv.ParseUint(seed, 10, 64); err != nil {
			return fmt.Errorf("MODEHOP_SEED must be a whole number of 0 or more, not %q", seed)
		}
	}
	flags.StringVar(&options.Out, "out", "report", "write the pages to this `folder`")
	flags.Uint64Var(&options.Seed, "seed", options.Seed, "the `number` that nb.Seed returns")
	flags.BoolVar(&options.Save, "save", false, "also store the new outputs in the notebooks themselves")
	flags.BoolVar(&options.NoRun, "no-run", false, "export the outputs stored in the notebooks, without running them")
	flags.BoolVar(&options.Student, "student", false, "leave out the solutions, and also write the notebooks, to the folder student in --out")
	notebooks, err := parse(flags, args, len(args))
	if err != nil {
		return err
	}
	return report.Write(ctx, notebooks, options)
}

func runSetup(ctx context.Context, flags *flag.FlagSet, args []string) error {
	reportOnly := flags.Bool("report-only", false, "leave out gopls, which only lab uses")
	if _, err := parse(flags, args, 0); err != nil {
		return err
	}
	if _, err := setup.Install(ctx, setup.Options{Interactive: !*reportOnly, Log: flags.Output()}); err != nil {
		return err
	}
	home, err := setup.Home()
	fmt.Fprintln(flags.Output(), "The tools are ready, in", home)
	return err
}

// parse returns the arguments that are not flags. Flags may come before or
// after them, up to a "--".
func parse(flags *flag.FlagSet, args []string, most int) ([]string, error) {
	var names []string
	for len(args) > 0 {
		if err := flags.Parse(args); errors.Is(err, flag.ErrHelp) {
			return nil, err
		} else if err != nil {
			return nil, errUsage
		}
		rest := flags.Args()
		if used := len(args) - len(rest); len(rest) == 0 || used > 0 && args[used-1] == "--" {
			names = append(names, rest...)
			break
		}
		names, args = append(names, rest[0]), rest[1:]
	}
	if len(names) > most {
		fmt.Fprintf(flags.Output(), "%s: unexpected argument %q\n\n%s", flags.Name(), names[most], usage)
		return nil, errUsage
	}
	return names, nil
}
