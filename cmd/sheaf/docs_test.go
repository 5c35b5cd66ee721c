package main

import (
	"fmt"
	"io/fs"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
	"github.com/stretchr/testify/require"

	"sheaf/internal/config"
	"sheaf/internal/dev/testenv"
)

func pages(t *testing.T) map[string]string {
	paths, _ := filepath.Glob(testenv.Project("docs/*.md"))
	all := map[string]string{}
	for _, path := range append(paths, testenv.Project("README.md")) {
		all[path] = testenv.Read(t, path)
	}
	return all
}

var consoleBlock = regexp.MustCompile("(?s)```console\n(.*?)```")

// TestTheManualsCommandsWork runs each page's console blocks in one shell. A line
// after "$ " is a command, and those below it have to be in its output, with … for anything.
func TestTheManualsCommandsWork(t *testing.T) {
	bash := testenv.Program(t, "bash")
	testenv.Program(t, "curl")
	testenv.Program(t, "sha256sum")
	for path, text := range pages(t) {
		var session string
		for _, block := range consoleBlock.FindAllStringSubmatch(text, -1) {
			session += "\n" + block[1]
		}
		if session == "" {
			continue
		}
		t.Run(filepath.Base(path), func(t *testing.T) {
			free, err := net.Listen("tcp", "127.0.0.1:0")
			require.NoError(t, err)
			require.NoError(t, free.Close())
			steps := strings.Split(strings.NewReplacer("127.0.0.1:8080", free.Addr().String(), "go run ./cmd/sheaf", "sheaf").Replace(session), "\n$ ")[1:]
			script := "set -e; trap 'jobs -p | xargs -r kill; wait' EXIT\n"
			for i, step := range steps {
				command, _, _ := strings.Cut(step, "\n")
				if strings.Contains(command, " serve") {
					script += fmt.Sprintf("%s >%d.out 2>&1 &\nuntil curl -sf $SHEAF_LISTEN/healthz; do kill -0 $!; sleep 0.05; done\n", strings.TrimSuffix(command, "&"), i)
				} else {
					script += fmt.Sprintf("echo step %d; { %s; } >%[1]d.out 2>&1 || { cat %[1]d.out; exit 1; }\n", i, command)
				}
			}
			cmd := exec.CommandContext(t.Context(), bash, "-c", script)
			cmd.Dir, cmd.Env = t.TempDir(), append(os.Environ(), "SHEAF_LISTEN="+free.Addr().String(), "no_proxy=*")
			require.NoError(t, os.CopyFS(filepath.Join(cmd.Dir, "testdata/samples"), os.DirFS(testenv.Sample(""))))
			out, err := cmd.CombinedOutput()
			require.NoError(t, err, string(out))
			for i, step := range steps {
				printed := testenv.Read(t, filepath.Join(cmd.Dir, fmt.Sprint(i, ".out")))
				for _, want := range strings.Split(step, "\n")[1:] {
					require.Regexp(t, strings.ReplaceAll(regexp.QuoteMeta(strings.TrimSpace(want)), "…", ".*"), printed, step)
				}
			}
		})
	}
}

func TestTheReferenceHasEveryCommandFlagAndSetting(t *testing.T) {
	reference := testenv.Read(t, testenv.Project("docs/commands.md"))
	_, fields, _ := strings.Cut(testenv.Read(t, testenv.Project("docs/changing.md")), "## The fields")
	reference += fields
	var check func(cmd *cobra.Command)
	check = func(cmd *cobra.Command) {
		cmd.LocalFlags().VisitAll(func(flag *pflag.Flag) { require.Contains(t, reference, "`--"+flag.Name+"`") })
		for _, sub := range cmd.Commands() {
			if sub.Name() == "completion" || sub.Name() == "help" { // which are Cobra's
				continue
			}
			require.Contains(t, reference, "`"+strings.TrimPrefix(sub.CommandPath(), "sheaf "))
			require.True(t, sub.HasExample() || sub.HasSubCommands(), "%s has no example", sub.Name())
			check(sub)
		}
	}
	check(rootCommand(&app{}))
	settings, _, _ := strings.Cut(config.Template(), "[[source]]")
	for _, match := range regexp.MustCompile(`(?m)^#(\w+) =`).FindAllStringSubmatch(settings, -1) {
		require.Contains(t, reference, "`"+match[1]+"`")
	}
}

func TestEveryFindingCodeIsDocumented(t *testing.T) {
	documented := testenv.Read(t, testenv.Project("docs/findings.md")) + testenv.Read(t, testenv.Project("docs/limits.md"))
	raised, count := regexp.MustCompile(`(?:[eE]rrorf|[wW]arnf|Infof|repaired|reportf|Missing)\((?:[^,()]+, ){0,2}"([a-z]+(?:-[a-z]+)+)"`), 0
	require.NoError(t, filepath.WalkDir(testenv.Project(""), func(path string, _ fs.DirEntry, err error) error {
		if strings.HasSuffix(path, ".go") && !strings.HasSuffix(path, "_test.go") {
			for _, match := range raised.FindAllStringSubmatch(testenv.Read(t, path), -1) {
				count++
				require.True(t, strings.Contains(documented, "`"+match[1]+"`"), "%s in %s", match[1], path)
			}
		}
		return err
	}))
	require.Greater(t, count, 100)
}

func TestTheManualsLinksLeadSomewhere(t *testing.T) {
	for path, text := range pages(t) {
		for _, link := range regexp.MustCompile(`\]\(([^)#]+)#?([^)]*)\)`).FindAllStringSubmatch(text, -1) {
			target := strings.NewReplacer(" ", "-", ",", "").Replace(strings.ToLower(testenv.Read(t, filepath.Join(filepath.Dir(path), link[1]))))
			require.True(t, link[2] == "" || strings.Contains(target, "#-"+link[2]+"\n"), "%s in %s", link[0], path)
		}
	}
}
