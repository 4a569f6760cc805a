// Draws how well the card's own jets and PUPPI's measure the pT of the generated jets.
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

void plot_jets(const char* path = "top_pairs.root") {
  gSystem->Load("libDelphes");
  TFile file(path);
  TTreeReader reader("Delphes", &file);
  Jets generated(reader, "GenJet"), own(reader, "Jet"), puppi(reader, "PuppiJet");
  TH1D own_ratio("own", ";jet p_{T} / generated p_{T};jets", 20, 0, 2);
  TH1D puppi_ratio(own_ratio);
  while (reader.Next()) {
    for (std::size_t i = 0; i < generated.pt.GetSize(); ++i) {
      if (generated.pt[i] < 30 || std::abs(generated.eta[i]) > 2.5) continue;
      const double own_pt = own.pt_near(generated.eta[i], generated.phi[i]);
      const double puppi_pt = puppi.pt_near(generated.eta[i], generated.phi[i]);
      if (own_pt == 0 || puppi_pt == 0) continue;  // The card removes isolated leptons from Jet.
      own_ratio.Fill(own_pt / generated.pt[i]);
      puppi_ratio.Fill(puppi_pt / generated.pt[i]);
    }
  }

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
  draw(puppi_ratio, "PuppiJet", kAzure + 2, "hist");
  draw(own_ratio, "Jet (the card's own)", kOrange + 7, "hist same");
  legend.Draw();
  canvas.SaveAs("jets.png");
}
