// Package lab starts JupyterLab on the course.
package lab

import (
	"cmp"
	"context"
	"crypto/rand"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net"
	"net/url"
	"os"
	"path/filepath"
	"strconv"
	"time"

	"modehop/internal/command/kernel"
	"modehop/internal/command/setup"
)

// Options says what to open, and how.
type Options struct {
	// Folder gets the course's notebooks that it lacks. Default: the
	// checkout's own notebooks, or without a checkout, modehop-course.
	Folder    string
	NoCourse  bool      // copy nothing; the default Folder is then the current one
	IP        string    // the address to listen on
	Port      int       // the first port to try; 0 takes any
	NoBrowser bool      // only print the address
	Log       io.Writer // receives progress and the address
}

const defaultFolder = "modehop-course"

// Serve runs JupyterLab until ctx ends or the user shuts it down.
func Serve(ctx context.Context, options Options) error {
	ip := net.ParseIP(options.IP)
	if ip == nil {
		return fmt.Errorf("--ip must be an address such as 127.0.0.1, not %q", options.IP)
	}
	if options.Port < 0 || options.Port > 65535 {
		return fmt.Errorf("--port must be from 0 to 65535, not %d", options.Port)
	}
	tools, err := setup.Install(ctx, setup.Options{Interactive: true, Log: options.Log})
	if err != nil {
		return err
	}
	folder, start, err := prepareFolder(tools.Library, options)
	if err != nil {
		return err
	}
	// A signature covers content, so it also serves a student's unedited copy.
	if err := kernel.Trust(ctx, tools, tools.Library.Notebooks()...); err != nil {
		fmt.Fprintln(options.Log, "Stored outputs may show without their styles:", err)
	}

	// The token goes in the environment, which other users cannot list.
	token := cmp.Or(os.Getenv("JUPYTER_TOKEN"), rand.Text())
	page := "/lab"
	if start != "" {
		page += "/tree/" + url.PathEscape(start)
	}
	cmd := tools.Jupyter(ctx, "from jupyterlab.labapp import main; main()", arguments(tools, options, page)...)
	cmd.Dir, cmd.Stdout, cmd.Stderr = folder, options.Log, options.Log
	cmd.Env = append(cmd.Env, "JUPYTER_TOKEN="+token)
	if err := cmd.Start(); err != nil {
		return err
	}
	exited := make(chan error, 1)
	go func() { exited <- cmd.Wait() }()

	record := filepath.Join(tools.Runtime(), fmt.Sprintf("jpserver-%d.json", cmd.Process.Pid))
	poll := time.NewTicker(100 * time.Millisecond)
	defer poll.Stop()
	for {
		select {
		case <-poll.C:
			if port := portIn(record, token); port != 0 && listening(ip, port) {
				poll.Stop()
				announce(options.Log, folder, ip, port, page+"?token="+url.QueryEscape(token))
			}
		case err := <-exited:
			if err == nil || ctx.Err() != nil {
				return nil
			}
			return errors.Join(errors.New("JupyterLab stopped; its messages are above"), err)
		}
	}
}

func arguments(tools *setup.Tools, options Options, page string) []string {
	return []string{
		"--ServerApp.ip=" + options.IP,
		"--ServerApp.port=" + strconv.Itoa(options.Port),
		"--ServerApp.allow_root=True",
		"--ServerApp.answer_yes=True",
		"--ServerApp.log_level=ERROR",
		"--ServerApp.extra_static_paths=" + tools.Static,
		"--KernelSpecManager.allowed_kernelspecs=gonb",
		"--MappingKernelManager.default_kernel_name=gonb",
		"--LabApp.default_url=" + page,
		"--LabApp.open_browser=" + strconv.FormatBool(!options.NoBrowser),
		// These three would each reach the network.
		"--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
		"--LabApp.news_url=None",
		"--LabApp.extension_manager=readonly",
	}
}

// portIn returns the port in the record that the server writes as it starts,
// or 0. A killed server with the same process id leaves another token there.
func portIn(record, token string) int {
	var server struct {
		Port  int
		Token string
	}
	data, _ := os.ReadFile(record) // it is not there at first
	if json.Unmarshal(data, &server) != nil || server.Token != token {
		return 0
	}
	return server.Port
}

// listening reports whether the server takes connections, which it does only
// some time after it has written its record.
func listening(ip net.IP, port int) bool {
	connection, err := net.DialTimeout("tcp", localAddress(ip, port), time.Second)
	return err == nil && connection.Close() == nil
}

func localAddress(ip net.IP, port int) string {
	switch {
	case ip.Equal(net.IPv6unspecified):
		ip = net.IPv6loopback
	case ip.IsUnspecified():
		ip = net.IPv4(127, 0, 0, 1)
	}
	return net.JoinHostPort(ip.String(), strconv.Itoa(port))
}

func announce(log io.Writer, folder string, ip net.IP, port int, page string) {
	if !ip.IsLoopback() {
		fmt.Fprintf(log, "Listening on %s: anyone who can reach it and has the token can run programs as you.\n", ip)
	}
	fmt.Fprintf(log, "\nJupyterLab is serving %s at\n\n    http://%s%s\n\nPress Ctrl-C to stop it.\n",
		folder, localAddress(ip, port), page)
}
