package main

import (
	"bufio"
	"fmt"
	"io/fs"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync/atomic"
	"syscall"
	"time"
)

type cost struct {
	took   time.Duration
	memory int64
}

func (b *bench) execute(program string, args ...string) cost {
	var complaints strings.Builder
	cmd := exec.CommandContext(b.ctx, program, args...)
	cmd.Stderr = &complaints
	began := time.Now()
	check(cmd.Start())
	peak := watchMemory(cmd.Process.Pid)
	if err := cmd.Wait(); err != nil {
		check(fmt.Errorf("%s: %w: %s", program, err, complaints.String()))
	}
	return cost{time.Since(began), peak.Load()}
}

func (b *bench) sheaf(data string, args ...string) cost {
	return b.execute(b.path("sheaf"), append([]string{"--data", b.path(data)}, args...)...)
}

// watchMemory follows the most memory of its own, not of mapped files, that a process has had.
func watchMemory(pid int) *atomic.Int64 {
	peak := new(atomic.Int64)
	go func() {
		for ; ; time.Sleep(20 * time.Millisecond) {
			status, err := os.ReadFile(fmt.Sprintf("/proc/%d/status", pid))
			_, own, _ := strings.Cut(string(status), "RssAnon:")
			var kilobytes int64
			if _, ended := fmt.Sscan(own, &kilobytes); err != nil || ended != nil {
				return
			}
			peak.Store(max(peak.Load(), kilobytes<<10))
		}
	}()
	return peak
}

func (b *bench) start(cmd *exec.Cmd) *server {
	cmd.Cancel = func() error { return cmd.Process.Signal(syscall.SIGTERM) }
	check(cmd.Start())
	return &server{ctx: b.ctx, peak: watchMemory(cmd.Process.Pid), stop: func() { _, _ = cmd.Cancel(), cmd.Wait() }}
}

func (b *bench) serve(data string) *server { return b.serveWith(b.path("sheaf"), data) }

func (b *bench) serveWith(program, data string) *server {
	cmd := exec.CommandContext(b.ctx, program, "--data", b.path(data), "serve", "--listen", "127.0.0.1:0")
	out := must(cmd.StdoutPipe())
	s := b.start(cmd)
	greeting := strings.Fields(must(bufio.NewReader(out).ReadString('\n')))
	s.url = greeting[len(greeting)-1]
	return s
}

// nginx serves the pages of a full harvest of from as files, under the same addresses.
func (b *bench) nginx(from *server) *server {
	check(os.Mkdir(b.path("pages"), 0o755))
	for _, page := range from.pages() {
		_, name, _ := strings.Cut(page, "resumptionToken=")
		check(os.WriteFile(b.path("pages/page"+name), from.get(page, nil), 0o644))
	}
	b.execute("sync")
	free := must(new(net.ListenConfig).Listen(b.ctx, "tcp", "127.0.0.1:0"))
	check(free.Close())
	check(os.WriteFile(b.path("nginx.conf"), fmt.Appendf(nil, `daemon off; pid nginx.pid; events {} http { sendfile on; access_log off;
		client_body_temp_path t; proxy_temp_path t; fastcgi_temp_path t; uwsgi_temp_path t; scgi_temp_path t;
		server { listen %s; root pages; location / { try_files /page$arg_resumptionToken =404; } } }`, free.Addr()), 0o644))
	program, err := exec.LookPath("nginx")
	if err != nil {
		program = "/usr/sbin/nginx"
	}
	s := b.start(exec.CommandContext(b.ctx, program, "-p", b.dir, "-e", "stderr", "-c", "nginx.conf"))
	s.url = "http://" + free.Addr().String()
	time.Sleep(time.Second) // it says nothing when it is ready
	return s
}

func bytesIn(dir string) (total int64) {
	check(filepath.WalkDir(dir, func(_ string, entry fs.DirEntry, err error) error {
		if err == nil && !entry.IsDir() {
			total += must(entry.Info()).Size()
		}
		return err
	}))
	return total
}

// largestDuring returns the most bytes that a file had while work ran.
func largestDuring(path string, work func()) int64 {
	var largest atomic.Int64
	ticker := time.NewTicker(10 * time.Millisecond)
	defer ticker.Stop()
	go func() {
		for range ticker.C {
			if info, err := os.Stat(path); err == nil {
				largest.Store(max(largest.Load(), info.Size()))
			}
		}
	}()
	work()
	return largest.Load()
}
