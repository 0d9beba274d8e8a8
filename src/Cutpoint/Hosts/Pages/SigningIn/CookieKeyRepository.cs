using System.Xml.Linq;
using Cutpoint.Platform.Storage;
using Microsoft.AspNetCore.DataProtection.Repositories;

namespace Cutpoint.Hosts.Pages.SigningIn;

/// <summary>
/// Keeps the keys that protect cookies in the database. ASP.NET Core asks for them only synchronously.
/// </summary>
internal sealed class CookieKeyRepository(CookieKeyStore store) : IXmlRepository
{
    public IReadOnlyCollection<XElement> GetAllElements() =>
        store.ListAsync().GetAwaiter().GetResult().ConvertAll(xml => XElement.Parse(xml));

    public void StoreElement(XElement element, string friendlyName) =>
        store.AddAsync(element.ToString()).GetAwaiter().GetResult();
}
