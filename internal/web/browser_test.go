package web_test

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/chromedp/cdproto/browser"
	"github.com/chromedp/chromedp"
	"github.com/stretchr/testify/require"

	"sheaf/internal/dev/testenv"
	"sheaf/internal/dev/testrepo"
)

func openBrowser(t *testing.T) context.Context {
	options := append(chromedp.DefaultExecAllocatorOptions[:], chromedp.ExecPath(testenv.Program(t, "chromium")),
		chromedp.Flag("autoplay-policy", "no-user-gesture-required"), chromedp.Flag("disable-component-update", true), chromedp.Flag("disable-quic", true),
		chromedp.Flag("host-resolver-rules", "MAP * ~NOTFOUND, EXCLUDE 127.0.0.1")) // so that it can reach only the test's server
	if os.Geteuid() == 0 {
		options = append(options, chromedp.NoSandbox)
	}
	ctx, stop := context.WithTimeout(context.Background(), 3*time.Minute)
	ctx, stopBrowser := chromedp.NewExecAllocator(ctx, options...)
	ctx, closeTab := chromedp.NewContext(ctx)
	t.Cleanup(func() { closeTab(); stopBrowser(); stop() })
	return ctx
}

func TestAReaderInABrowser(t *testing.T) {
	repo := testrepo.New(t)
	repo.Ingest(plain, testenv.Sample(""))
	ctx := openBrowser(t)
	do := func(steps ...chromedp.Action[chromedp.Void]) {
		t.Helper()
		require.NoError(t, chromedp.Do(ctx, steps...))
	}
	await := func(condition string) {
		t.Helper()
		_, err := chromedp.Run(ctx, chromedp.Poll[bool]("Boolean("+condition+")", chromedp.WithPollingInterval(20*time.Millisecond)))
		require.NoError(t, err, condition)
	}
	open := func(query string) {
		do(chromedp.Navigate(repo.URL), chromedp.SendKeys(chromedp.CSS("input[name=q]"), query+"\r"),
			chromedp.WaitVisible(chromedp.CSS("[role=status]")), chromedp.Click(chromedp.CSS(".works h3 a")), chromedp.WaitVisible(chromedp.CSS(".citation")))
	}

	t.Log("searches, opens a work and downloads its file")
	downloads := t.TempDir()
	_, err := chromedp.CallBrowser(ctx, browser.SetDownloadBehavior, browser.SetDownloadBehaviorParams{Behavior: "allow", DownloadPath: downloads})
	require.NoError(t, err)
	open("test pattern")
	do(chromedp.Click(chromedp.CSS(`.files a[href$=".zip"]`)))
	require.Eventually(t, func() bool { _, err := os.Stat(filepath.Join(downloads, "pattern.zip")); return err == nil }, time.Minute, 20*time.Millisecond)

	t.Log("plays a slide show, enhanced and basic")
	open("DAY polder")
	await(`document.querySelector(".live") && (window.audio = document.querySelector("audio")).readyState >= 2`)
	await(`(audio.currentTime = 2.5, audio.play())`)
	await(`audio.currentTime > 2.7 && document.querySelector(".cue").textContent == "over the polder," && (audio.pause(), true)`)
	await(`!document.querySelector(".scene").hidden && document.querySelectorAll(".scene image")[1].x.animVal.value == 0`)
	await(`(audio.currentTime = 4.5)`)
	do(chromedp.Click(chromedp.CSS("input[name=enhanced]")))
	await(`document.querySelector(".scene").hidden && document.querySelector("figure:not([hidden]) img[alt=Dusk]")?.naturalWidth == 480`)

	t.Log("never has to scroll sideways on a phone")
	do(chromedp.EmulateViewport(360, 740))
	paths := []string{"/", "/search?q=made", "/oai?verb=ListRecords&metadataPrefix=didl"}
	for _, record := range repo.List("metadataPrefix=mods") {
		paths = append(paths, "/works/"+record.Identifier[strings.LastIndexByte(record.Identifier, ':')+1:])
	}
	for _, path := range paths {
		do(chromedp.Navigate(repo.URL + path))
		await(`document.querySelector("h1") && document.documentElement.scrollWidth <= innerWidth`)
	}

	t.Log("is safe from a deposited page or drawing")
	for name, content := range map[string][2]string{
		"a.html": {"text/html", `<p id="t">safe</p><script>t.textContent = "ran"</script>`},
		"a.svg":  {"image/svg+xml", `<svg xmlns="http://www.w3.org/2000/svg"><text id="t">safe</text><script>t.textContent = "ran"</script></svg>`},
	} {
		id := repo.Put(plain, "a.xml", testrepo.DIDL("urn:x:"+name, "T", strings.Replace(testrepo.File(name), "application/pdf", content[0], 1)), name, content[1]).ID
		do(chromedp.Navigate(fmt.Sprint(repo.URL, pageOf(repo, id), "/files/", name)))
		seen, err := chromedp.Run(ctx, chromedp.Evaluate[string](`origin + " " + document.getElementById("t").textContent`))
		require.NoError(t, err)
		require.Equal(t, "null safe", seen)
	}
}
