namespace Microgrids.Domain.Settlement;

/// <summary>A line of the ledger. The parties are the grid upstream, the operator and the microgrids, by id.</summary>
public sealed record Payment(string Payer, string Payee, string Item, double Amount)
{
    public const string Grid = "grid";
    public const string Operator = "operator";

    /// <summary>A negative amount is paid the other way.</summary>
    public static Payment Between(string payer, string payee, string item, double amount) =>
        amount >= 0 ? new(payer, payee, item, amount) : new(payee, payer, item, -amount);
}

/// <summary>A settled step: each microgrid's price, and the ledger.</summary>
public sealed record Accounts(double[] PricePerMwh, Payment[] Ledger);
