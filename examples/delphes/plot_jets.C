// Draws how well the branch Jet measures the generated jets' pT, before and after the switch.
#include <cmath>
#include <cstddef>
#include <cstdio>
#include <string>

#include <TCanvas.h>
#include <TFile.h>
#include <TH1D.h>
#include <TLegend.h>
#include <TStyle.h>
#include <TSystem.h>
#include <TTreeReader.h>
#include <TTreeReaderArray.h>
#include <TVector2.h>

struct Jets {
  Jets(TTreeReader& reader, const std::string& branch)
      : pt(reader, (branch + ".PT").c_str()),
        eta(reader, (branch + ".Eta").c_str()),
        phi(reader, (branch + ".Phi").c_str()) {}

  /// The pT of the hardest jet within 0.3 of a direction, or 0.
  double pt_near(double at_eta, double at_phi) {
    for (std::size_t i = 0; i < pt.GetSize(); ++i) {
      if (std::hypot(eta[i] - at_eta, TVector2::Phi_mpi_pi(phi[i] - at_phi)) < 0.3) return pt[i];
    }
    return 0;
  }

  TTreeReaderArray<float> pt, eta, phi;
};

void fill(TH1D& ratio, const char* path) {
  TFile file(path);
  TTreeReader reader("Delphes", &file);
  Jets generated(reader, "GenJet"), jets(reader, "Jet");
  while (reader.Next()) {
    for (std::size_t i = 0; i < generated.pt.GetSize(); ++i) {
      if (generated.pt[i] < 30 || std::abs(generated.eta[i]) > 2.5) continue;
      const double pt = jets.pt_near(generated.eta[i], generated.phi[i]);
      if (pt > 0) ratio.Fill(pt / generated.pt[i]);  // The card removes isolated leptons from Jet.
    }
  }
}

void plot_jets(const char* before = "top_pairs.root", const char* after = "switched.root") {
  gSystem->Load("libDelphes");
  TH1D own_ratio("own", ";jet p_{T} / generated p_{T};jets", 20, 0, 2);
  TH1D puppi_ratio(own_ratio);
  fill(own_ratio, before);
  fill(puppi_ratio, after);

  gStyle->SetOptStat(0);
  TCanvas canvas("jets", "", 800, 600);
  TLegend legend(0.57, 0.7, 0.89, 0.88, "generated p_{T} > 30 GeV, |#eta| < 2.5");
  legend.SetBorderSize(0);
  const auto draw = [&](TH1D& ratio, const char* name, Color_t colour, const char* option) {
    ratio.SetLineColor(colour);
    ratio.SetLineWidth(2);
    ratio.Draw(option);
    legend.AddEntry(&ratio, name, "l");
    std::printf("%-22s mean %.2f, RMS / mean %.2f\n", name, ratio.GetMean(),
                ratio.GetStdDev() / ratio.GetMean());
  };
  draw(puppi_ratio, "with switch_to_puppi", kAzure + 2, "hist");
  draw(own_ratio, "the card as it comes", kOrange + 7, "hist same");
  legend.Draw();
  canvas.SaveAs("jets.png");
}
