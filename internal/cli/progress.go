package cli

import (
	"fmt"
	"os"
	"time"

	"github.com/schollz/progressbar/v3"
)

// progress shows a bar on a terminal, and one line for each stage elsewhere.
type progress struct {
	*console
	stage string
	bar   *progressbar.ProgressBar
}

func (p *progress) step(stage string, done, total int) {
	if stage != p.stage {
		p.finish()
		p.stage = stage
		if !p.onTerminal() {
			fmt.Fprintf(p.log, "%s…\n", stage)
			return
		}
		if total == 0 {
			total = -1 // a spinner
		}
		p.bar = progressbar.NewOptions(total, progressbar.OptionSetWriter(p.log), progressbar.OptionSetDescription(stage),
			progressbar.OptionShowCount(), progressbar.OptionThrottle(100*time.Millisecond), progressbar.OptionClearOnFinish())
	}
	if p.bar != nil {
		_ = p.bar.Set(done) // a bar that cannot be drawn is no reason to stop
	}
}

func (p *progress) onTerminal() bool {
	if f, ok := p.log.(*os.File); ok {
		info, err := f.Stat()
		return err == nil && info.Mode()&os.ModeCharDevice != 0
	}
	return false
}

func (p *progress) finish() {
	if p.bar != nil {
		_ = p.bar.Finish()
		p.bar = nil
	}
}
