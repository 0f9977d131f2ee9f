// Package report runs notebooks and writes them to a folder as web pages,
// with a front page and a scorecard.
package report

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"log"
	"os"
	"path/filepath"
	"runtime"
	"time"

	"golang.org/x/sync/errgroup"

	"modehop/internal/atomicfile"
	"modehop/internal/command/kernel"
	"modehop/internal/command/notebook"
	"modehop/internal/command/pages"
	"modehop/internal/command/setup"
)

// Options says how to make a report.
type Options struct {
	Out   string    // the folder to write to
	Seed  uint64    // what nb.Seed returns
	Save  bool      // store the outputs in each notebook that succeeds
	NoRun bool      // export the stored outputs
	Log   io.Writer // receives progress
	// Student leaves out the solutions, and also writes the notebooks themselves.
	Student bool
}

// A notebook's sampling uses every core, but compiling its cells does not, so
// a few notebooks at once fill the gaps. More would only cost memory.
const mostAtOnce = 4

// Write reports on the notebooks at paths, or on the whole course if there
// are none. A notebook that fails is still exported, up to the cell that
// failed, and does not stop the others.
func Write(ctx context.Context, paths []string, options Options) error {
	if options.Save && options.NoRun {
		return errors.New("--save stores the outputs of a run, so it cannot go with --no-run")
	}
	if options.Save && options.Student {
		return errors.New("--save would remove the solutions from your own notebooks, so it cannot go with --student")
	}
	// A mistyped name should not have to wait for the set-up.
	chapters, err := read(paths)
	if err != nil {
		return err
	}
	if err := os.MkdirAll(options.Out, 0o777); err != nil {
		return fmt.Errorf("choose another --out: %w", err)
	}
	tools, err := setup.Install(ctx, setup.Options{Log: options.Log})
	if err != nil {
		return err
	}
	if len(paths) == 0 {
		if options.Save && !tools.Library.Checkout {
			return errors.New("name the notebooks to --save: the course built into this program cannot be changed")
		}
		if chapters, err = read(tools.Library.Notebooks()); err != nil {
			return err
		}
	}
	if options.Student {
		if err := dropSolutions(chapters, options.Out); err != nil {
			return err
		}
	}
	site, err := newSite(tools, chapters, len(paths) == 0, options)
	if err != nil {
		return err
	}
	r := reporter{Options: options, tools: tools, log: log.New(options.Log, "", 0)}

	failures := make([]error, len(chapters))
	var group errgroup.Group
	group.SetLimit(min(runtime.GOMAXPROCS(0)+1, mostAtOnce))
	for i, chapter := range chapters {
		group.Go(func() error {
			if err := r.export(ctx, site, chapter); err != nil {
				failures[i] = fmt.Errorf("%s: %w", shortPath(chapter.Path), err)
			}
			return ctx.Err()
		})
	}
	if err := group.Wait(); err != nil {
		return err
	}
	return errors.Join(append(failures, r.writeFront(site))...)
}

func read(paths []string) ([]*pages.Chapter, error) {
	var chapters []*pages.Chapter
	seen := map[string]bool{}
	for _, path := range paths {
		if info, err := os.Stat(path); err == nil && info.IsDir() {
			return nil, fmt.Errorf("%s is a folder: name its notebooks, as in %s", path, filepath.Join(path, "*.ipynb"))
		}
		n, err := notebook.Read(path)
		if err != nil {
			return nil, err
		}
		if path, err = filepath.Abs(path); err != nil {
			return nil, err
		}
		if !seen[path] {
			seen[path] = true
			chapters = append(chapters, &pages.Chapter{Path: path, Notebook: n})
		}
	}
	return chapters, nil
}

func newSite(tools *setup.Tools, chapters []*pages.Chapter, course bool, options Options) (*pages.Site, error) {
	version, err := tools.Library.Version()
	if err != nil {
		return nil, err
	}
	return pages.NewSite(chapters, pages.Options{
		Course:   course,
		ECharts:  filepath.Join(tools.Static, "modehop", "echarts.min.js"),
		KaTeX:    tools.KaTeX,
		Glossary: filepath.Join(tools.Library.Dir, "docs", "glossary.md"),
		Origin: pages.Origin{
			Stored: options.NoRun, Seed: options.Seed,
			Library: version, Go: tools.GoVersion, Processor: processor(),
		},
	})
}

type reporter struct {
	Options
	tools *setup.Tools
	log   *log.Logger
}

// export runs one notebook and writes its page.
func (r reporter) export(ctx context.Context, site *pages.Site, chapter *pages.Chapter) error {
	var failure error
	if !r.NoRun && ctx.Err() == nil {
		failure = r.run(ctx, chapter)
	}
	if ctx.Err() != nil {
		return ctx.Err()
	}
	err := r.writePage(site, chapter)
	if err == nil && r.Student {
		err = writeStudentCopy(chapter, r.Out)
	}
	return errors.Join(failure, err)
}

func (r reporter) writePage(site *pages.Site, chapter *pages.Chapter) error {
	page, err := site.Page(chapter)
	if err != nil {
		return err
	}
	return atomicfile.WriteBytes(filepath.Join(r.Out, chapter.Name+".html"), page)
}

func (r reporter) run(ctx context.Context, chapter *pages.Chapter) error {
	r.log.Printf("%s: running", chapter.Name)
	before, err := chapter.Notebook.Encode()
	if err != nil {
		return err
	}
	start := time.Now()
	err = kernel.Run(ctx, r.tools, chapter.Notebook, kernel.Options{
		Dir: filepath.Dir(chapter.Path),
		Env: []string{fmt.Sprint("MODEHOP_SEED=", r.Seed), "JPY_SESSION_NAME=" + chapter.Path}, // as JupyterLab sets it
	})
	if err != nil {
		chapter.Failure = "The kernel could not run this notebook."
		if cell, ok := errors.AsType[*kernel.CellError](err); ok {
			chapter.Failure = fmt.Sprintf("This notebook stopped at code cell %d.", cell.Number)
		}
		if ctx.Err() == nil {
			r.log.Printf("%s: FAILED after %.0f s", chapter.Name, time.Since(start).Seconds())
		}
		return err
	}
	r.log.Printf("%s: done in %.0f s", chapter.Name, time.Since(start).Seconds())
	if r.Save {
		return r.save(ctx, chapter, before)
	}
	return nil
}

// save rewrites the notebook, unless someone edited it while it ran.
func (r reporter) save(ctx context.Context, chapter *pages.Chapter, before []byte) error {
	current, err := notebook.Read(chapter.Path)
	if err != nil {
		return err
	}
	if now, err := current.Encode(); err != nil || !bytes.Equal(now, before) {
		return errors.New("not saved, because the file changed while it ran: run it again")
	}
	chapter.Notebook.SetSeed(r.Seed)
	after, err := chapter.Notebook.Encode()
	if err != nil {
		return err
	}
	if err := atomicfile.WriteBytes(chapter.Path, after); err != nil {
		return err
	}
	return kernel.Trust(ctx, r.tools, chapter.Path)
}

func (r reporter) writeFront(site *pages.Site) error {
	claims, err := site.Claims()
	if err != nil {
		return err
	}
	scorecard, err := json.MarshalIndent(claims, "", "  ")
	if err != nil {
		return err
	}
	if err := atomicfile.WriteBytes(filepath.Join(r.Out, "scorecard.json"), append(scorecard, '\n')); err != nil {
		return err
	}
	if glossary := site.Glossary(); glossary != nil {
		if err := r.writePage(site, glossary); err != nil {
			return err
		}
	}
	index, err := site.Index()
	if err != nil {
		return err
	}
	path := filepath.Join(r.Out, "index.html")
	if err := atomicfile.WriteBytes(path, index); err != nil {
		return err
	}
	r.log.Printf("The report is at %s", path)
	if r.Student {
		r.log.Printf("The notebooks without solutions are in %s", filepath.Join(r.Out, studentFolder))
	}
	return nil
}

// shortPath gives a path below the working folder as the user would type it.
func shortPath(path string) string {
	here, _ := os.Getwd() // without it, Rel fails and the path stays whole
	if relative, err := filepath.Rel(here, path); err == nil && filepath.IsLocal(relative) {
		return relative
	}
	return path
}
